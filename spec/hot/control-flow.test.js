// Random jumps, which no compiler would emit, must do the same in WebAssembly as in the interpreter.
import fc from 'fast-check'
import t from 'tap'
import { GLOBALS_START } from '../../build/bytecode/program.js'
import { assemble, frame, immediate, instanceOf, register } from '../vm/assemble.js'
import { countingModules } from './modules.js'

const RUNS = Number(process.env.HOT_RUNS ?? 24)
const BLOCKS = 9
const PROCEDURES = 3
const REGISTERS = 5
const [FUEL, TRACE] = [GLOBALS_START, GLOBALS_START + 4]
const [SCRATCH, DEPTH] = [REGISTERS, 0]
const zero = immediate(0)

const below = (limit) => fc.integer({ min: 0, max: limit - 1 })
const block = fc.record({
  to: fc.integer({ min: 1, max: REGISTERS - 1 }),
  from: fc.integer({ min: 1, max: REGISTERS - 1 }),
  work: fc.constantFrom('mix', 'mix', 'set', 'least', 'either', 'frame', 'call', 'callTable'),
  callee: below(PROCEDURES),
  ending: fc.constantFrom('fall', 'jump', 'branch', 'branch', 'branch', 'switch', 'seldom'),
  targets: fc.array(below(BLOCKS), { minLength: 3, maxLength: 3 }),
})
const programs = fc.array(fc.array(block, { minLength: BLOCKS, maxLength: BLOCKS }), {
  minLength: PROCEDURES,
  maxLength: PROCEDURES,
})

function workOf({ to, from, work, callee }, label) {
  const trace = register(SCRATCH)
  if (work === 'mix') return [['xor.i32', to, register(from), trace]]
  if (work === 'set') return [['move.i32', to, trace]]
  if (work === 'least' || work === 'either') {
    const other = [['jump', `${label} chosen`], `${label} other`, ['add.i32', from, register(to), trace]]
    return [
      ['jumpIfLess.i32', register(to), trace, `${label} ${work === 'least' ? 'chosen' : 'other'}`],
      ['subtract.i32', to, register(from), trace],
      ['xor.i32', from, register(from), register(to)],
      ...(work === 'least' ? [] : other),
      `${label} chosen`,
    ]
  }
  if (work === 'frame') {
    return [
      ['load.i32', to, frame(0), 4],
      ['store.i32', frame(4), 0, trace],
    ]
  }
  const values = [2, trace, register(from)]
  return [
    ['jumpIfEqual.i32', register(DEPTH), zero, `${label} called`],
    ['subtract.i32', SCRATCH, register(DEPTH), immediate(1)],
    work === 'call' ? ['call', to, -1, 1 + callee, ...values] : ['callTable', to, -1, 0, immediate(callee), ...values],
    `${label} called`,
  ]
}

function endingOf({ ending, targets }, index) {
  const bits = (mask) => [
    ['load.i32', SCRATCH, zero, TRACE],
    ['shiftRightUnsigned.i32', SCRATCH, register(SCRATCH), immediate(19)],
    ['and.i32', SCRATCH, register(SCRATCH), immediate(mask)],
  ]
  const [first, ...others] = targets.map(
    (target) => `block ${ending === 'switch' ? Math.max(target, index + 1) : target}`,
  )
  if (ending === 'fall') return []
  if (ending === 'jump') return [['jump', first]]
  if (ending === 'switch') return [...bits(3), ['switch', register(SCRATCH), 1, first, others.length, ...others]]
  return [...bits(ending === 'branch' ? 1 : 255), ['jumpIfNotEqual.i32', register(SCRATCH), zero, first]]
}

/** Each block burns fuel and stirs a register into the trace, which also picks the jumps. */
function procedureOf(blocks, number) {
  const code = blocks.flatMap((each, index) => [
    `block ${index}`,
    ['release', immediate(FUEL), 0, `fuelled ${index}`],
    ['return.i32', register(each.to)],
    `fuelled ${index}`,
    ['load.i32', SCRATCH, zero, TRACE],
    ['add.i32', SCRATCH, register(SCRATCH), register(each.from)],
    ['multiply.i32', SCRATCH, register(SCRATCH), immediate(69069)],
    ['add.i32', SCRATCH, register(SCRATCH), immediate(2 * index + 1)],
    ['store.i32', zero, TRACE, register(SCRATCH)],
    ...workOf(each, index),
    ...endingOf(each, index),
  ])
  const start = [2, 3, 4].map((each) => ['move.i32', each, immediate(each)])
  return {
    name: `procedure ${number}`,
    parameters: ['i32', 'i32'],
    registers: new Array(REGISTERS + 1).fill('i32'),
    memory: 8,
    code: [...start, ['store.i32', frame(4), 0, zero], ...code, `block ${BLOCKS}`, ['return.i32', register(1)]],
  }
}

function programOf(procedures) {
  const main = {
    registers: ['i32', 'i32'],
    code: [
      ['store.i32', zero, FUEL, immediate(60_000)],
      ['move.i32', 0, zero],
      'again',
      ['call', 0, -1, 1, 2, immediate(3), register(0)],
      ['load.i32', 1, zero, FUEL],
      ['jumpIfLess.i32', zero, register(1), 'again'],
      ['return.i32', register(0)],
    ],
  }
  const table = { name: 'all', parameters: ['i32', 'i32'], result: 'i32', entries: [1, 2, 3] }
  return assemble([main, ...procedures.map(procedureOf)], { tables: [table] })
}

function behaviourOf(program, options) {
  const instance = instanceOf(program, options)
  return { outcome: instance.run(), trace: instance.view.getInt32(TRACE, true) }
}

for (const maxSteps of [undefined, 25_000]) {
  t.test(maxSteps ? 'the step limit stops both tiers at one instruction' : 'both tiers take one path', async (t) => {
    let translated = 0
    const agree = fc.property(programs, (procedures) => {
      const program = programOf(procedures)
      const expected = behaviourOf(program, { maxSteps })
      t.strictSame(behaviourOf(program, { maxSteps, jit: 'always' }), expected)
      if (countingModules(() => t.strictSame(behaviourOf(program, { maxSteps, jit: 'auto' }), expected))) translated++
    })
    fc.assert(agree, { seed: 6, numRuns: RUNS, endOnFailure: true })
    t.ok(translated > RUNS / 2, 'most programs change tier while they run')
  })
}
