/** The choice that `word` is most likely a misspelling of, if any is near. */
export function nearest(word: string, choices: Iterable<string>): string | undefined {
  if (word.length > 64) return undefined
  let best: string | undefined
  let bestDistance = (word.length <= 2 ? 0 : word.length <= 3 ? 1 : word.length <= 10 ? 2 : 3) + 1
  for (const choice of choices) {
    if (choice === word || Math.abs(choice.length - word.length) >= bestDistance) continue
    const edits = editDistance(word.toLowerCase(), choice.toLowerCase())
    // A slip seldom turns a variable's name into a type's, and two slips seldom touch the start of a short word.
    const isFar =
      edits > 0 &&
      (isCapital(word) !== isCapital(choice) ||
        (edits > 1 && !choice.startsWith(word.slice(0, word.length <= 5 ? 2 : 1))))
    const distance = isFar ? edits + 1 : edits
    if (distance < bestDistance) [best, bestDistance] = [choice, distance]
  }
  return best
}

const isCapital = (word: string): boolean => word[0] !== word[0]?.toLowerCase()

/** Insertions, deletions, replacements and swaps of neighbours each count 1. */
function editDistance(from: string, to: string): number {
  let older: number[] = []
  let previous = Array.from({ length: to.length + 1 }, (_, column) => column)
  for (let row = 1; row <= from.length; row++) {
    const current = [row]
    for (let column = 1; column <= to.length; column++) {
      const replace = previous[column - 1] + (from[row - 1] === to[column - 1] ? 0 : 1)
      current[column] = Math.min(replace, previous[column] + 1, current[column - 1] + 1)
      if (row > 1 && column > 1 && from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1]) {
        current[column] = Math.min(current[column], older[column - 2] + 1)
      }
    }
    ;[older, previous] = [previous, current]
  }
  return previous[to.length]
}
