/** The tree of the ways in which each call was reached. Recursion is folded, so the tree stays small. */

/** A call instruction and one procedure that it reached. */
export interface Call {
  procedure: number
  /** The instruction's position in the code, and the index of its map. Both are -1 for the program's entry. */
  position: number
  map: number
}

export interface Context {
  /** Its place in the list of all contexts. A parent comes before its children. */
  index: number
  parent: Context | undefined
  /** The same object in every context of the same call. */
  call: Call
  /** Whether `call` is also further up. */
  repeats: boolean
  calls: number
  /** Where each call that is made from here leads, by `keyOf`. */
  next: Map<number, Context>
}

export interface ContextTree {
  /** The first is the root, which stands for the VM itself. */
  contexts: Context[]
  /** For each call by `keyOf`, the context that it most recently got. */
  latest: Map<number, Context>
  procedureCount: number
  /** Whether some calls had to share a context with calls that were reached in another way. */
  crowded: boolean
}

/** Past this many, only a call that has no context at all gets a new one. */
export const MAX_CONTEXTS = 200_000

export function createTree(procedureCount: number): ContextTree {
  const call = { procedure: -1, position: -1, map: -1 }
  const root = { index: 0, parent: undefined, call, repeats: false, calls: 0, next: new Map() }
  return { contexts: [root], latest: new Map(), procedureCount, crowded: false }
}

const keyOf = (tree: ContextTree, procedure: number, position: number): number =>
  position * tree.procedureCount + procedure

/** The context of a call that is made from `from`. */
export function follow(tree: ContextTree, from: Context, procedure: number, position: number, map: number): Context {
  const key = keyOf(tree, procedure, position)
  let context = from.next.get(key)
  if (!context) from.next.set(key, (context = contextFor(tree, from, key, { procedure, position, map })))
  return context
}

function contextFor(tree: ContextTree, from: Context, key: number, fresh: Call): Context {
  const latest = tree.latest.get(key)
  const call = latest?.call ?? fresh
  let earlier: Context | undefined = from
  while (earlier && earlier.call !== call) earlier = earlier.parent

  // In a recursion, one repeated call after another gets a context beside the last and not below it, so the tree stops
  // growing. The first time that each call was made is still on the way to the root, and gets the total time.
  const parent = earlier && from.repeats ? from.parent! : from
  const known = parent.call === call ? parent : parent.next.get(key)
  if (known) return known
  if (latest && tree.contexts.length >= MAX_CONTEXTS) {
    tree.crowded = true
    return latest
  }
  const context = { index: tree.contexts.length, parent, call, repeats: !!earlier, calls: 0, next: new Map() }
  tree.contexts.push(context)
  tree.latest.set(key, context)
  parent.next.set(key, context)
  return context
}
