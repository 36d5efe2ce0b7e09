/** The choice that `word` is most likely a misspelling of, if any is near. */
export function nearest(word: string, choices: Iterable<string>): string | undefined {
  if (word.length > 64) return undefined
  let best: string | undefined
  let bestDistance = Math.min(word.length - 1, Math.max(1, Math.ceil(word.length / 3))) + 1
  for (const choice of choices) {
    if (choice === word || Math.abs(choice.length - word.length) >= bestDistance) continue
    const distance = editDistance(word.toLowerCase(), choice.toLowerCase())
    if (distance < bestDistance) [best, bestDistance] = [choice, distance]
  }
  return best
}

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
