// What the passes work out for constant operands must be what the interpreter computes for the same values.
import t from 'tap'
import { modulesOf, run } from './support.js'

const INTEGERS = ['+', '-', '*', '/', '%', '&', '|', '^', '<<', '>>', '<', '<=', '=']
const FLOATS = ['+', '-', '*', '/', '%', '<', '>=', '!=']
const TYPES = {
  int: [INTEGERS, ['1', '-1', '4', '33', 'int.min', 'int.max']],
  uint: [INTEGERS, ['1', '8', '0x80000000', '0xFFFFFFFF']],
  long: [INTEGERS, ['1', '-1', '64', 'long.min', '0x20000020000001']],
  ulong: [INTEGERS, ['2', '63', '0xFFFFFFFFFFFFFFFF']],
  float: [FLOATS, ['-0.0', '0.1', '4.0', '3e38']],
  double: [FLOATS, ['0.0', '-0.0', '1.0', '-2.5', '4.0', '1e19']],
}
const CASTS = ['byte', 'ushort', 'int', 'uint', 'long', 'ulong', 'float', 'double']

function programFor(type, [operators, values]) {
  const operate = (operator) => `note(a ${operator} ${['<<', '>>'].includes(operator) ? '(int) ' : ''}b)`
  const pairs = values.flatMap((a) => values.map((b) => `both(${a}, ${b}); both(hide(${a}), ${b})`))
  return `string text
    #noinline void note<pattern T>(T value) { text += "\\(value) " }
    #noinline ${type} hide(${type} value) { return value }
    #inline void both(${type} a, ${type} b) { ${operators.map(operate).join('; ')} }
    #inline void one(${type} a) { note(-a); ${CASTS.map((cast) => `note((${cast}) a)`).join('; ')} }
    ${[...pairs, ...values.map((value) => `one(${value})`)].join('\n')}
    print(text)`
}

for (const [type, cases] of Object.entries(TYPES)) {
  t.test(type, async (t) => {
    const moduleWith = modulesOf(programFor(type, cases))
    const expected = run(moduleWith())
    t.equal(expected.status, 0)
    t.strictSame(run(moduleWith({ target: 'vm' })).stdout.split(' '), expected.stdout.split(' '))
  })
}
