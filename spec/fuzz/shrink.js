// Cuts a generated program down while it still fails. An edit that breaks the program changes how it fails, and so is
// undone like any other that does not help.
import { textOf } from './generator/code.js'

const childrenOf = (node) => node.parts.filter((part) => typeof part === 'object')

const nearest = (node, test) => childrenOf(node).flatMap((child) => (test(child) ? [child] : nearest(child, test)))

/** Other parts that the node might have, the boldest first. */
function editsOf(node, expressionsToo) {
  if (node.optional) {
    const inside = nearest(node, ({ optional }) => optional)
    return [[], ...(inside.length > 0 ? [inside] : [])]
  }
  if (!node.type || !expressionsToo) return []
  return [[node.simplest], ...nearest(node, ({ type }) => type === node.type).map((inner) => [inner])]
}

/** Changes `tree` in place. `stillFails()` is asked after each edit, `maxAttempts` times at most. */
export async function shrink(tree, stillFails, maxAttempts = 3000) {
  let attemptsLeft = maxAttempts
  const visit = async (node, expressionsToo) => {
    const { parts } = node
    const size = textOf(node).length
    for (const edit of editsOf(node, expressionsToo)) {
      node.parts = edit
      if (textOf(node).length < size && attemptsLeft-- > 0 && (await stillFails())) break
      node.parts = parts
    }
    // A declaration can go only once its uses, which follow it, have gone.
    for (const child of childrenOf(node).reverse()) await visit(child, expressionsToo)
  }

  await visit(tree, false)
  for (let size = Infinity; textOf(tree).length < size;) {
    size = textOf(tree).length
    await visit(tree, true)
  }
}
