// A program that fails in translated code must end exactly as it does in the interpreter.
import t from 'tap'
import { assemble, immediate, instanceOf, register } from '../vm/assemble.js'
import { compile, run } from './run.js'

function assertSameFault(t, source, kind, options = {}) {
  const program = compile(source)
  const { output, outcome } = run(program, { ...options, jit: 'off' })
  t.equal(outcome.fault?.kind, kind)
  for (const jit of ['auto', 'always']) {
    const { modules, ...actual } = run(program, { ...options, jit })
    t.ok(modules > 0, `${jit} translates`)
    t.strictSame(actual, { output, outcome }, jit)
  }
  return outcome.fault
}

/** The last round runs `statement`, by way of hot calls, one that has never run, and a running loop. */
const failingWith = (statement) => `
  class Node { int value }
  int[] numbers := {1, 2, 3}
  #noinline int fails(int zero) {
      ${statement}
      return 0
  }
  #noinline int cold(int zero) { return fails(zero) + 1 }
  int descend(int depth, int round) {
      int[8] scratch
      scratch[round % 8] := depth
      if depth > 0 { return descend(depth - 1, round) + scratch[0] }
      return round = 20_000 ? cold(depth) : fails(1)
  }
  int total
  for round : 1 .. 20_000 {
      total += descend(2, round)
      if round % 5000 = 0 { print(total) }
  }`

const FAULTS = {
  'index out of range': 'numbers[zero - 1]++',
  'division by zero': 'numbers[0] := 7 / zero',
  'null pointer': 'Node@ node := zero = 0 ? null : new Node(); node.value++',
  'dangling pointer': 'Node@ owner := new Node(); Node* view := owner; if zero = 0 { owner := null }; view.value++',
  'assertion failed': 'assert(zero != 0, message: "no zero")',
  'uncaught error': 'if zero = 0 { throw new Error(message: "thrown") }',
  'out of memory': 'numbers.resize(zero = 0 ? 2_000_000_000 : 3)',
}

for (const [kind, statement] of Object.entries(FAULTS)) {
  t.test(kind, async (t) => {
    const { stack } = assertSameFault(t, failingWith(statement), kind)
    t.strictSame(
      stack.map(({ line }) => line),
      [5, 8, 13, 12, 12, 17],
    )
  })
}

t.test('the step limit', async (t) => {
  for (const maxSteps of [50_000, 50_001, 50_002, 50_003, 50_004]) {
    assertSameFault(t, failingWith('numbers[0]++'), 'step limit', { maxSteps })
  }
  assertSameFault(t, 'forever {}', 'step limit', { maxSteps: 1e6 })
})

t.test('the memory limit', async (t) => {
  const source = `
    class Link { Link@ next }
    Link@ chain
    for count : 1 .. 1_000_000 {
        chain := new Link(chain)
        if count % 1000 = 0 { print(count) }
    }`
  assertSameFault(t, source, 'out of memory', { maxMemory: 4 << 20 })
})

t.test('verified bytecode that does what no compiler would is called damaged', async (t) => {
  const table = { name: 'holes', parameters: [], result: 'i32', entries: [-1, 0] }
  const misdeeds = [
    ['store.i32', immediate(-4), 0, register(0)],
    ['copy', register(0), 0, register(0), 0, immediate(-1), 1],
    ['divide.i32', 0, immediate(1), register(0)],
    ['callTable', 0, -1, 0, immediate(0), 0],
    ['callTable', 0, -1, 0, immediate(2), 0],
    ['free', immediate(8200)],
    ['unreachable'],
  ]
  for (const misdeed of misdeeds) {
    const code = [['move.i32', 0, immediate(0)], misdeed, ['return.i32', register(0)]]
    const program = assemble([{ registers: ['i32'], code }], { tables: [table] })
    t.match(instanceOf(program, { jit: 'always' }).run(), { kind: 'damaged', message: /is damaged: it / }, misdeed[0])
  }
})
