// Calls, limits and forged programs, on bytecode written by hand.
import t from 'tap'
import { renderFault } from '../../build/vm/index.js'
import { assemble, frame, immediate, instanceOf, register } from './assemble.js'

const TIERS = ['off', 'always']
const integers = (count) => Array(count).fill('i32')
const run = (program, options) => instanceOf(program, options).run()

t.test('a call places its arguments by its map', async (t) => {
  const subtract = {
    parameters: integers(2),
    registers: integers(2),
    code: [
      ['subtract.i32', 0, register(0), register(1)],
      ['return.i32', register(0)],
    ],
  }
  const main = {
    registers: integers(1),
    code: [
      ['call', 0, 0, 1, 2, immediate(10), immediate(3)],
      ['return.i32', register(0)],
    ],
  }
  const by = (...slots) =>
    assemble([main, subtract], { callMaps: [{ hidden: 0, written: slots.map((slot) => ({ slot })), defaulted: [] }] })
  for (const jit of TIERS) {
    t.same(run(by(0, 1), { jit }), { kind: 'return', value: 7 })
    t.same(run(by(1, 0), { jit }), { kind: 'return', value: -7 })
  }
})

/** sum(n) keeps `count` copies of n in registers and one in its frame over the call of sum(n - 1), then adds them up. */
function recursiveSum(count, depth) {
  const kept = Array.from({ length: count }, (_, index) => index + 2)
  const sum = {
    name: 'sum',
    parameters: ['i32'],
    registers: integers(count + 2),
    memory: 16,
    code: [
      ['jumpIfNotEqual.i32', register(0), immediate(0), 'deeper'],
      ['return.i32', immediate(0)],
      'deeper',
      ...kept.map((number) => ['move.i32', number, register(0)]),
      ['store.i32', frame(8), 0, register(0)],
      ['subtract.i32', 0, register(0), immediate(1)],
      ['call', 1, -1, 1, 1, register(0)],
      ['load.i32', 0, frame(8), 0],
      ...[0, ...kept].map((number) => ['add.i32', 1, register(1), register(number)]),
      ['return.i32', register(1)],
    ],
  }
  return assemble([
    {
      registers: ['i32'],
      code: [
        ['call', 0, -1, 1, 1, immediate(depth)],
        ['return.i32', register(0)],
      ],
    },
    sum,
  ])
}

t.test('a recursive call keeps the registers and the frame of its caller', async (t) => {
  for (const count of [0, 3, 30, 31, 32, 200]) {
    t.same(run(recursiveSum(count, 100)), { kind: 'return', value: (count + 1) * 5050 }, `${count} registers`)
  }
})

t.test('100,000 nested calls work, and endless ones overflow the stack', async (t) => {
  for (const jit of TIERS) {
    const wanted = (3 * 5_000_050_000) | 0
    t.same(run(recursiveSum(2, 100_000), { jit, maxMemory: undefined }), { kind: 'return', value: wanted })
    const { fault } = run(recursiveSum(2, -1), { jit })
    t.match(fault, { kind: 'stack overflow', line: 9 })
    t.match(
      renderFault(fault),
      /at sum \(test.xx:9\)\n {2}\.\.\. \d+ more calls\n(.*\n){9} {2}at main \(test.xx:1\)\n$/,
    )
  }
})

t.test('arguments that change places in a call of the same procedure are all read first', async (t) => {
  const [rounds, a, b, c] = [0, 1, 2, 3].map(register)
  const rotate = {
    parameters: integers(4),
    registers: integers(4),
    code: [
      ['jumpIfEqual.i32', rounds, immediate(0), 'done'],
      ['subtract.i32', 0, rounds, immediate(1)],
      ['call', 1, -1, 1, 4, rounds, c, a, b],
      'done',
      ['return.i32', a],
    ],
  }
  const first = (count) => {
    const code = [
      ['call', 0, -1, 1, 4, ...[count, 1, 2, 3].map(immediate)],
      ['return.i32', register(0)],
    ]
    return run(assemble([{ registers: ['i32'], code }, rotate])).value
  }
  t.same([0, 1, 2, 3].map(first), [1, 3, 2, 1])
})

t.test('the step limit is exact', async (t) => {
  const code = [
    ['move.i32', 0, immediate(0)],
    'round',
    ['call', -1, -1, 1, 0],
    ['add.i32', 0, register(0), immediate(1)],
    ['jumpIfLess.i32', register(0), immediate(5000), 'round'],
    ['return.i32', register(0)],
  ]
  const program = assemble([{ registers: ['i32'], code }, { code: [['return.i32', immediate(0)]] }])
  for (const jit of ['auto', ...TIERS]) {
    t.same(run(program, { jit, maxSteps: 9999 }), { kind: 'return', value: 5000 })
    t.match(run(program, { jit, maxSteps: 9998 }).fault, { kind: 'step limit', line: 2 })
    t.match(run(program, { jit, maxSteps: 9997 }).fault, { kind: 'step limit', line: 4 })
  }
})

t.test('forged code stays inside its memory and its limits', async (t) => {
  const forged = (...code) => assemble([{ registers: integers(2), code: [...code, ['return.i32', immediate(0)]] }])
  const wipe = ['clear', immediate(0), 0, immediate(8192), 1]
  for (const jit of TIERS) {
    t.match(run(forged('again', wipe, ['jump', 'again']), { jit, maxSteps: 100 }).fault, { kind: 'step limit' })
    t.match(run(forged(['clear', immediate(8), 0, immediate(1 << 24), 64]), { jit }), { kind: 'damaged' })
    t.match(run(forged(['hostWrite', 0, ...[1, 8, 0, -5].map(immediate)]), { jit }), { kind: 'damaged' })
    t.match(run(forged(['free', immediate(8200)]), { jit }), { kind: 'damaged' })
    t.match(run(forged(['unreachable']), { jit }), { kind: 'damaged' })
    t.match(run(forged('again', ['newBuffer', 0, 0, immediate(100)], ['jump', 'again']), { jit }).fault, {
      kind: 'out of memory',
    })
  }
})
