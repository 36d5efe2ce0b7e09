// Every opcode that computes must give the interpreter's bits, on the edges of each type.
import t from 'tap'
import { allOpcodes, isValueKind } from '../../build/bytecode/opcodes.js'
import { GLOBALS_START, HEADER } from '../../build/bytecode/program.js'
import { assemble, immediate, instanceOf, register } from '../vm/assemble.js'

const zero = immediate(0)
const signed = (values) => values.flatMap((value) => [value, -value])
const FLOATS = signed([
  0,
  0.1,
  0.5,
  1,
  1.5,
  7,
  360,
  2 ** 31,
  2 ** 32,
  2 ** 53 + 2,
  2 ** 63,
  2 ** 64,
  1e300,
  1e-300,
  5e-324,
])
const EDGES = {
  i32: signed([0, 1, 2, 7, 31, 32, 33, 64, 128, 255, 32768, 16777217, 2 ** 31 - 1, 2 ** 31]),
  i64: signed([
    0n,
    1n,
    10n,
    2n ** 31n,
    2n ** 32n,
    2n ** 53n + 1n,
    2n ** 60n + 2n ** 36n + 1n,
    2n ** 63n - 1n,
    2n ** 63n,
  ]),
  f32: [...FLOATS, Infinity, NaN],
  f64: [...FLOATS, Infinity, -Infinity, NaN],
}
const ACCESSORS = { i32: 'Int32', i64: 'BigInt64', f32: 'Float32', f64: 'Float64' }
const slot = (index) => GLOBALS_START + 8 * index

/** Loads the operands from the globals, and stores the result after them. A jump gives whether it was taken. */
function procedureFor({ name, operands, result }) {
  const types = operands.filter(isValueKind)
  const [count, values] = [types.length, types.map((_, index) => register(index))]
  const work = result
    ? [[name, count, ...values]]
    : [['move.i32', count, immediate(1)], [name, ...values, 'taken'], ['move.i32', count, zero], 'taken']
  return {
    registers: [...types, result ?? 'i32'],
    code: [
      ...types.map((type, index) => [`load.${type}`, index, zero, slot(index)]),
      ...work,
      [`store.${result ?? 'i32'}`, zero, slot(count), register(count)],
      ['return.i32', zero],
    ],
  }
}

function enginesFor(opcodes) {
  const program = assemble(opcodes.map(procedureFor), { globalsSize: 4096 })
  return ['off', 'always'].map((jit) => instanceOf(program, { jit }))
}

function resultOf(instance, number, { operands, result = 'i32' }, values) {
  values.forEach((value, index) => instance.view[`set${ACCESSORS[operands[index]]}`](slot(index), value, true))
  const outcome = instance.call(number, [])
  return outcome.kind === 'return' ? instance.view[`get${ACCESSORS[result]}`](slot(values.length), true) : outcome
}

t.test('arithmetic, conversions and comparisons', async (t) => {
  const opcodes = allOpcodes().filter(
    ({ variant, result, operands, targetIndex }) =>
      variant !== '' && (result ? operands.every(isValueKind) : targetIndex >= 0),
  )
  const engines = enginesFor(opcodes)
  for (const [number, opcode] of opcodes.entries()) {
    const [first, second] = opcode.operands.filter(isValueKind)
    const divides = /^(divide|remainder).*\.i/.test(opcode.name)
    const cases = EDGES[first]
      .flatMap((a) => (second ? EDGES[second].map((b) => [a, b]) : [[a]]))
      .filter(([a, b]) => !(divides && Number(b) === 0) && !(opcode.family.startsWith('bits') && Number.isNaN(a)))
    const differing = cases.filter(
      (values) => !Object.is(...engines.map((each) => resultOf(each, number, opcode, values))),
    )
    t.strictSame(differing, [], opcode.name)
  }
})

t.test('the work on bytes', async (t) => {
  const [A, B] = [GLOBALS_START + 256, GLOBALS_START + 512]
  const names = ['compareBytes', 'equalBytes', 'findByte', 'findNonAscii', 'hashBytes', 'formatInteger']
  const opcodes = names.map((name) => allOpcodes().find((opcode) => opcode.name === name))
  const engines = enginesFor(opcodes)

  function resultsOf(instance) {
    const { bytes, view } = instance
    const run = (name, ...values) => resultOf(instance, names.indexOf(name), opcodes[names.indexOf(name)], values)
    const results = []
    for (let length = 0; length < 27; length++) {
      for (let changed = 0; changed <= length; changed++) {
        for (const buffer of [A, B]) {
          view.setInt32(buffer + HEADER.length, length, true)
          for (let index = 0; index < 40; index++) bytes[buffer + index] = 110 + index
        }
        bytes[B + changed] = changed % 2 === 0 ? 0 : 255
        results.push(run('compareBytes', A, 0, B, 0, length), run('compareBytes', B, 1, A, 1, length))
        results.push(run('equalBytes', A, B), run('hashBytes', B))
        results.push(run('findNonAscii', A), run('findNonAscii', B))
        results.push(run('findByte', A, 1, length, 110 + changed), run('findByte', B, 0, length, 0))
      }
    }
    for (const value of EDGES.i64) {
      for (const isSigned of [0, 1])
        results.push(bytes.slice(A, A + 3 + run('formatInteger', A, 2, value, isSigned)).join())
    }
    return results
  }
  t.strictSame(resultsOf(engines[1]), resultsOf(engines[0]))
})

t.test('a search of a hash table ends, even if its links go round', async (t) => {
  const [heads, links] = [GLOBALS_START + 256, GLOBALS_START + 512]
  const opcode = allOpcodes().find(({ name }) => name === 'findHash')
  for (const instance of enginesFor([opcode])) {
    const write = (at, words) => words.forEach((word, index) => instance.view.setInt32(at + 4 * index, word, true))
    const find = (hash) => resultOf(instance, 0, opcode, [heads, links, hash])
    t.equal(find(0), -1, 'with no buckets')
    write(heads + HEADER.length, [3])
    write(heads, [2, -1, 3])
    write(links, [6, -1, -1, 0, 3, 1, 5, 3])
    t.strictSame([3, -1, 6, 9, 1, 5, 8].map(find), [2, 1, 0, -1, -1, 3, -1])
  }
})

t.test('copying and clearing, with any overlap and a count that is known or not', async (t) => {
  const counts = [0, 1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 31, 32, 33, 96, 97]
  const procedures = [register(2), ...counts.map(immediate)].flatMap((count) =>
    [
      ['copy', register(0), 4, register(1), -4, count, 1],
      ['clear', register(0), -4, count, 1],
    ].map((instruction) => ({
      parameters: ['i32', 'i32', 'i32'],
      registers: ['i32', 'i32', 'i32'],
      code: [instruction, ['return.i32', zero]],
    })),
  )
  const program = assemble([{ code: [['return.i32', zero]] }, ...procedures], { globalsSize: 256 })
  const [expected, actual] = ['off', 'always'].map((jit) => {
    const instance = instanceOf(program, { jit })
    const globals = instance.bytes.subarray(GLOBALS_START, GLOBALS_START + 256)
    return procedures.flatMap((_, index) =>
      (index < 2 ? counts : [0]).flatMap((count) =>
        [-40, -1, 5, 8, 9, 13, 70].map((distance) => {
          globals.forEach((_, at) => (globals[at] = at))
          instance.call(1 + index, [GLOBALS_START + 64, GLOBALS_START + 64 + distance, count])
          return globals.join()
        }),
      ),
    )
  })
  t.strictSame(actual, expected)
})
