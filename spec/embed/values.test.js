import t from 'tap'
import { compile } from 'xxvm'

const INTEGERS = {
  byte: [-128, 127],
  ubyte: [0, 255],
  short: [-32768, 32767],
  ushort: [0, 65535],
  int: [-(2 ** 31), 2 ** 31 - 1],
  uint: [0, 2 ** 32 - 1],
  long: [-(2n ** 63n), 2n ** 63n - 1n],
  ulong: [0n, 2n ** 64n - 1n],
}
const POINT = { x: 1.5, y: -2 }
const SHAPE = { name: 'née', closed: true, corners: [POINT, POINT], colour: 'Blue', id: 2n ** 40n, marks: [1, 2] }

/** For each type, values that cross in and out, and the text that the script makes of the last one. */
const CASES = [
  ...Object.entries(INTEGERS).map(([type, values]) => [type, values, String(values[1])]),
  ['bool', [false, true], 'true'],
  ['float', [-Infinity, 0.5], '0.5'],
  ['double', [NaN, Number.MIN_VALUE, -0], '-0.0'],
  ['char', ['\0', 'a', '😀'], '😀'],
  ['string', ['', 'a\0b', '\ufeffx', 'x'.repeat(3_000_000), '谢谢 😀'], '谢谢 😀'],
  ['Colour', ['Red', 'Blue'], 'Blue'],
  ['int[]', [[], [1, -2, 3]], '{1, -2, 3}'],
  ['bool[]', [[true, false]], '{true, false}'],
  ['string[2]', [['a', '']], '{a, }'],
  ['string[][]', [[[], ['a'], ['b', 'c']]], '{{}, {a}, {b, c}}'],
  ['Point', [POINT], 'Point(x: 1.5, y: -2.0)'],
  [
    'Shape[]',
    [[SHAPE]],
    /^\{Shape\(name: née, closed: true, corners: \{Point.*colour: Blue, id: 1099511627776, marks: \{1, 2\}\)\}$/,
  ],
  ['Dog', [{ name: 'Rex', tricks: 2 }], 'Rex barks'],
]

const program = compile(`
  enum Colour { Red, Blue := 5 }
  class Point { double x, y }
  class Shape { string name; bool closed; Point[] corners; Colour colour; long id; ubyte[2] marks }
  class Animal {
      string name
      string sound() { return "is silent" }
      string toString() { return "\\(name) \\(sound())" }
  }
  class Dog : Animal { int tricks; string sound() { return "barks" } }
  ${CASES.map(([type], index) => `${type} same${index}(${type} value) { return value }`).join('\n')}
  ${CASES.map(([type], index) => `string text${index}(${type} value) { return "\\(value)" }`).join('\n')}
  (int quotient, int remainder) divide(int a, int b) { return (a / b, a % b) }
  string[] kept
  int keep(string[] words) { kept := words; kept.append("more"); return kept.size() }
  string[] recall() { return kept }
`)
const indexOf = (type) => CASES.findIndex(([each]) => each === type)

for (const jit of ['off', 'always']) {
  t.test(`values cross both ways with jit ${jit}`, async (t) => {
    const script = program.instantiate({ jit })
    CASES.forEach(([type, values, text], index) => {
      const returned = values.map((value) => script.call(`same${index}`, [value]))
      t.strictSame(returned, values, type)
      t[typeof text === 'string' ? 'equal' : 'match'](
        script.call(`text${index}`, [values.at(-1)]),
        text,
        `${type} as text`,
      )
    })
    t.strictSame(script.call('divide', [7, 2]), { quotient: 3, remainder: 1 })
  })
}

t.test('other forms of a value are taken', async (t) => {
  const script = program.instantiate()
  t.equal(script.call(`same${indexOf('long')}`, [2 ** 53 - 1]), 2n ** 53n - 1n)
  t.equal(script.call(`same${indexOf('int')}`, [7n]), 7)
  t.equal(script.call(`same${indexOf('float')}`, [0.1]), Math.fround(0.1))
  t.strictSame(script.call(`same${indexOf('int[]')}`, [Int32Array.of(4, 5)]), [4, 5])
})

t.test('values are copied, and freed after the call', async (t) => {
  const script = program.instantiate({ maxMemory: 32 << 20 })
  const words = ['a']
  t.equal(script.call('keep', [words]), 2)
  words[0] = 'changed'
  t.strictSame([words, script.call('recall')], [['changed'], ['a', 'more']])

  const large = [['x'.repeat(1 << 20)]]
  const sizes = Array.from({ length: 100 }, () => script.call(`same${indexOf('string[][]')}`, [large])[0][0].length)
  t.strictSame(new Set(sizes), new Set([1 << 20]))
  t.throws(() => script.call('keep', [['x'.repeat(33 << 20)]]), { name: 'RuntimeError', kind: 'out of memory' })
})

t.test('a value that does not fit is refused, and the instance goes on', async (t) => {
  const script = program.instantiate()
  const refuses = (type, value, message) =>
    t.throws(() => script.call(`same${indexOf(type)}`, [value]), { name: 'TypeError', message }, `${type}: ${message}`)
  for (const [type, [least, most]] of Object.entries(INTEGERS)) {
    refuses(type, BigInt(least) - 1n, `from ${least} to ${most}`)
    refuses(type, BigInt(most) + 1n, `from ${least} to ${most}`)
  }
  refuses('int', 1.5, 'not 1.5')
  refuses('int', '1', 'not "1"')
  refuses('long', 2 ** 53, 'must be a bigint')
  refuses('bool', 1, 'must be a boolean')
  refuses('string', null, 'must be a string, not null')
  refuses('char', 'ab', 'one code point')
  refuses('Colour', 'Green', 'one of "Red", "Blue"')
  refuses('string[2]', ['a'], 'an array of 2')
  refuses('Point', { ...POINT, z: 0 }, "has 'z', which is no field of Point")
  refuses('Shape[]', [{ ...SHAPE, corners: [POINT, { x: 0 }] }], "argument 'value[0].corners[1].y'")
  t.equal(script.call(`same${indexOf('int')}`, [1]), 1)
})
