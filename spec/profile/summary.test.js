// Holds the folded tree to a model that keeps the whole call stack.
import fc from 'fast-check'
import t from 'tap'
import { createTree, follow, MAX_CONTEXTS } from '../../build/profile/contexts.js'
import { summarise } from '../../build/profile/summary.js'

const PROCEDURES = 4

/** A program in which procedure `n` is named `pn`, and the instruction at position `n` is on line `n`. */
function programOf(positions) {
  const lines = Array.from({ length: positions }, (_, line) => line)
  return {
    entry: 0,
    procedures: Array.from({ length: PROCEDURES }, (_, index) => ({ name: `p${index}`, site: 0 })),
    sites: lines.map((line) => ({ path: 'model.xx', line })),
    positions: Int32Array.from(lines.flatMap((line) => [line, line])),
  }
}

/** An event is a call, or a return if it is null. One millisecond passes after each. */
function replay(events, positions) {
  const tree = createTree(PROCEDURES)
  const times = new Float64Array(events.length + 2)
  const model = new Map()
  const stack = []
  for (const event of [{ procedure: 0, position: -1 }, ...events]) {
    if (event) {
      const { procedure, position } = event
      const context = follow(tree, stack.at(-1)?.context ?? tree.contexts[0], procedure, position, -1)
      context.calls++
      const keys = procedure === 0 ? ['(top level)'] : [`p${procedure}`, `p${procedure} ${position}`]
      for (const key of keys) model.set(key, model.get(key) ?? { calls: 0, self: 0, total: 0 }).get(key).calls++
      stack.push({ context, keys })
    } else if (stack.length > 1) stack.pop()
    times[stack.at(-1).context.index]++
    for (const key of stack.at(-1).keys) model.get(key).self++
    for (const key of new Set(stack.flatMap(({ keys }) => keys))) model.get(key).total++
  }
  const profile = summarise(programOf(positions), tree, times)
  const entryOf = (key, { calls, self, total }) => [key, { calls, self, total }]
  const found = new Map([
    ...profile.procedures.map((cost) => entryOf(cost.name, cost)),
    ...profile.callSites.map((cost) => entryOf(`${cost.name} ${cost.site.line}`, cost)),
  ])
  return { tree, profile, found, model }
}

t.test('calls, self and total times are exact under any recursion', async (t) => {
  const call = fc.record({ procedure: fc.integer({ min: 1, max: PROCEDURES - 1 }), position: fc.nat(2) })
  const runs = fc.sample(fc.array(fc.option(call, { freq: 3 }), { maxLength: 120, size: 'max' }), {
    seed: 1,
    numRuns: 200,
  })
  const results = runs.map((events) => replay(events, 3))
  const sorted = (costs) => JSON.stringify([...costs].sort())
  t.same(
    results.map(({ found }) => sorted(found)),
    results.map(({ model }) => sorted(model)),
  )
  const addsUp = ({ self, total, children }) => total === children.reduce((sum, child) => sum + child.total, self)
  t.ok(results.every(({ profile }) => profile.frames.every(addsUp) && profile.frames[0].total === profile.total))
})

t.test('deep recursion needs few contexts', async (t) => {
  const tree = createTree(PROCEDURES)
  let [context] = tree.contexts
  for (let depth = 0; depth < 100_000; depth++) context = follow(tree, context, 1 + (depth % 2), depth % 3, -1)
  t.ok(tree.contexts.length < 20)
})

t.test('past the limit of contexts, calls and self times stay exact', async (t) => {
  const side = Math.ceil(Math.sqrt(MAX_CONTEXTS)) + 1
  const across = (make) => Array.from({ length: side }, (_, position) => make(position)).flat()
  const events = across((outer) => [
    { procedure: 1, position: outer },
    ...across((position) => [{ procedure: 2, position }, null]),
    null,
  ])
  const { tree, profile, found, model } = replay(events, side)
  t.same([tree.contexts.length <= MAX_CONTEXTS + side, profile.approximate], [true, true])
  const exact = (costs) => [...costs].sort().map(([key, { calls, self }]) => `${key} ${calls} ${self}`)
  t.same(exact(found), exact(model))
})
