// Each rule of the verifier refuses a program that breaks that rule alone.
import t from 'tap'
import { verifyProgram } from '../../build/bytecode/verify.js'
import { assembleUnverified, constant, frame, immediate, register } from './assemble.js'

const END = ['return.i32', immediate(0)]
const CALLEE = { name: 'pair', parameters: ['i32', 'f64'], registers: ['i32', 'f64'], code: [END] }
const mapOf = (...slots) => ({ hidden: 0, written: slots.map((slot) => ({ slot })), defaulted: [] })
const tableOf = (...entries) => ({ name: 'table', parameters: ['i32', 'f64'], result: 'i32', entries })

function programOf(code, parts = {}) {
  return assembleUnverified([{ registers: ['i32', 'f64'], memory: 8, code }, CALLEE], parts)
}

const call = (map, ...values) => [['call', 0, map, 1, values.length, ...values], END]

function withWord(position, word) {
  const program = programOf([END])
  program.code[position] = word
  return program
}

const REFUSED = {
  'this is no opcode': withWord(0, 123456),
  'register 2 does not exist': programOf([['move.i32', 2, immediate(1)], END]),
  'register -1 does not exist': programOf([['return.i32', register(-1)]]),
  'register 1 is f64, not i32': programOf([['add.i32', 0, register(0), register(1)], END]),
  'constant 0 does not exist': programOf([['move.f64', 1, constant(0)], END]),
  'only an i32 can be an immediate': programOf([['move.f64', 1, immediate(1)], END]),
  'an address lies outside the frame': programOf([['return.i32', frame(8)]]),
  'an offset is out of range': programOf([['load.i32', 0, register(0), -17], END]),
  'a jump goes to no instruction': programOf([['jump', 1]]),
  'goes to no instruction of the procedure': programOf([['jump', 2]]),
  'a switch jumps backward': programOf(['top', ['switch', register(0), 0, 'top', 0]]),
  'control runs off the end': programOf([['move.i32', 0, immediate(1)]]),
  'ends in the middle of this instruction': programOf([['call', 0, -1, 1, 1000]]),
  'it returns the wrong type': programOf([['return.f64', register(1)]]),
  'heap type 1 does not exist': programOf([['newBox', 0, 1], END]),
  'procedure 2 does not exist': programOf([['call', 0, -1, 2, 0], END]),
  'the wrong number of arguments': programOf(call(-1, register(0))),
  'call map 0 does not exist': programOf(call(0, register(0), register(1))),
  'does not give each parameter one argument': programOf(call(0, register(0), register(1)), {
    callMaps: [mapOf(0, 2)],
  }),
  "the call's map does not give": programOf(call(0, register(0), register(1)), {
    callMaps: [{ ...mapOf(0, 1), defaulted: [{ label: 'y', slot: 1 }] }],
  }),
  'register 0 is i32, not f64': programOf(call(0, register(0), register(1)), { callMaps: [mapOf(1, 0)] }),
  'does not have the signature of its table': programOf([END], { tables: [tableOf(1, 0)] }),
  'the entry must take nothing': programOf([END], { entry: 1 }),
  'site 9 does not exist': programOf([END], { trailSites: [9] }),
}

for (const [problem, program] of Object.entries(REFUSED)) {
  t.throws(() => verifyProgram(program), { name: 'BytecodeError', message: problem }, problem)
}

t.doesNotThrow(
  () =>
    verifyProgram(programOf(call(0, register(1), register(0)), { callMaps: [mapOf(1, 0)], tables: [tableOf(1, -1)] })),
  'a reordered call and a table with a hole pass',
)
