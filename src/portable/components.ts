/**
 * The strongly connected components of a graph: the groups of nodes in which each can reach all the others. A group
 * comes after all that it leads to, and starts with the node by which it was first reached.
 *
 * This is Tarjan's algorithm, on a stack of its own because chains may be long. It asks for each node's successors once.
 */
export function componentsOf<Node>(roots: Iterable<Node>, successorsOf: (node: Node) => readonly Node[]): Node[][] {
  const components: Node[][] = []
  /** The nodes that have been met and are in no component yet. */
  const open: Node[] = []
  /** For each of those, the lowest place in `open` that it is known to reach. For a finished node, `Infinity`. */
  const lowest = new Map<Node, number>()
  const path: { node: Node; place: number; successors: readonly Node[]; next: number }[] = []
  const enter = (node: Node): void => {
    lowest.set(node, open.length)
    path.push({ node, place: open.length, successors: successorsOf(node), next: 0 })
    open.push(node)
  }
  for (const root of roots) {
    if (!lowest.has(root)) enter(root)
    while (path.length > 0) {
      const step = path[path.length - 1]
      const { node, place, successors } = step
      if (step.next < successors.length) {
        const reached = lowest.get(successors[step.next])
        if (reached === undefined) enter(successors[step.next])
        else {
          if (reached < lowest.get(node)!) lowest.set(node, reached)
          step.next++
        }
        continue
      }
      path.pop()
      if (lowest.get(node) !== place) continue
      const component = open.splice(place)
      for (const member of component) lowest.set(member, Infinity)
      components.push(component)
    }
  }
  return components
}
