import t from 'tap'
import { dominates, dominatorsOf, flowOf, loopsOf } from '../../build/compiler/ir/flow.js'
import { printProcedure } from '../../build/compiler/ir/print.js'
import { successorsOf } from '../../build/compiler/ir/traverse.js'
import { verifyModule } from '../../build/compiler/ir/verify.js'
import { seededRandom } from '../support/random.js'
import { instructionsOf, modulesOf, procedureNamed } from './support.js'

function randomBlocks(seed) {
  const { pick, between, chance } = seededRandom(seed)
  const blocks = Array.from({ length: between(2, 12) }, () => ({ instructions: [] }))
  const next = () => pick(blocks.slice(1))
  for (const block of blocks)
    block.terminator = chance(0.15) ? { op: 'return' } : { op: 'branch', ifTrue: next(), ifFalse: next() }
  return blocks
}

function reachedWithout(start, avoided) {
  const reached = new Set(start.filter((block) => block !== avoided))
  for (const block of reached)
    for (const next of successorsOf(block.terminator)) if (next !== avoided) reached.add(next)
  return reached
}

t.test('dominators and loop headers agree with their definitions on random graphs', async (t) => {
  const wrong = []
  for (let seed = 0; seed < 500; seed++) {
    const flow = flowOf({ blocks: randomBlocks(seed) })
    const dominators = dominatorsOf(flow)
    const headers = new Set(loopsOf(flow, dominators).all.map(({ header }) => header))
    flow.blocks.forEach((block, number) => {
      const reached = reachedWithout([flow.blocks[0]], block)
      if (flow.blocks.some((other, index) => dominates(dominators, number, index) === reached.has(other)))
        wrong.push(seed)
      if (headers.has(number) !== flow.predecessors[number].some((from) => !reached.has(flow.blocks[from])))
        wrong.push(seed)
    })
  }
  t.strictSame(wrong, [])
})

const moduleWith = modulesOf(`#noinline int work(int[] items, int at) { return at > 0 ? items[at] : 0 }
print(work(at: 1, items: {1, 2}))`)

t.test('the printer shows each instruction with its line', async (t) => {
  const text = printProcedure(procedureNamed(moduleWith({ target: 'vm', everything: true }), 'work'))
  t.match(text, /^procedure work\(%items.0: ptr borrowed, %at.1: i32\): i32 inline never\n/)
  t.match(text, /= element i32 buffer %items.0\[%at.1\] below length +; 1\n/)
})

t.test('the verifier names each broken rule', async (t) => {
  const find = (procedure, wanted) =>
    instructionsOf(procedure).find(({ op, map }) => op === wanted && (op !== 'call' || map))
  const breakages = {
    'expected i32, found f64': ({ work }) =>
      (find(work, 'element').index = { kind: 'constant', type: 'f64', value: 1 }),
    'past the register count': ({ work }) => (work.registerCount = 1),
    'the block is not in this procedure': ({ work }) => work.blocks.pop(),
    'the path leaves its layout': ({ work }) => (find(work, 'load').address.path = [1]),
    'stands in two places': ({ work }) => work.blocks[0].instructions.push(work.blocks[0].instructions[0]),
    'the call has no slot 9': ({ entry }) =>
      (find(entry, 'call').map = { hidden: 0, written: [{ slot: 9 }], defaulted: [] }),
    "work is not among the module's procedures": ({ module, work }) =>
      module.procedures.splice(module.procedures.indexOf(work), 1),
  }
  t.strictSame(verifyModule(moduleWith()), [])
  for (const [problem, breakage] of Object.entries(breakages)) {
    const module = moduleWith()
    breakage({ module, entry: module.entry, work: procedureNamed(module, 'work') })
    t.match(verifyModule(module).join('\n'), problem)
  }
})
