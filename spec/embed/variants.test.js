import t from 'tap'
import { compile } from 'xxvm'

const LEAF = { kind: 'Text', text: 'né' }
const CASES = [
  ['int?', [null, 0, -3]],
  ['string?', [null, '', 'a']],
  ['User?[]', [[null, { name: 'ada', age: 36, tags: null }, { name: '', age: null, tags: ['x'] }]]],
  [
    'Json',
    [
      { kind: 'Nothing' },
      { kind: 'Small', low: -1, flag: true, ratio: 0.5 },
      { kind: 'Whole', value: -(2n ** 40n) },
      { kind: 'Real', value: -0.25 },
      { kind: 'List', items: [LEAF, { kind: 'List', items: [] }, { kind: 'Owned', user: null }] },
    ],
  ],
  ['Json?[2]', [[null, LEAF]]],
]

const program = compile(`
  class User { string name; int? age; string[]? tags }
  enum Json {
      Nothing, Small(byte low, bool flag, float ratio), Whole(long value), Real(double value),
      Text(string text), List(Json[] items), Owned(User? user)
  }
  enum Token { Word(int kind) }
  extern string? lookUp(Json key)
  ${CASES.map(([type], index) => `${type} same${index}(${type} value) { var kept := value; return copy kept }`).join('\n')}
  string text(Json value) { return "\\(value)" }
  string wait(int? timeout := 5) { return "\\(timeout)" }
  string ask(string key) { return lookUp(Json.Text(key)) ?? "none" }
  string pick(int? n) { return "optional" }
  string pick(int n) { return "plain" }
  int kindOf(Token token) { return 0 }
`)
const externs = { lookUp: ({ text }) => ({ a: 'found' })[text] }

for (const jit of ['off', 'always']) {
  t.test(`optionals and enums with data cross both ways with jit ${jit}`, async (t) => {
    const script = program.instantiate({ jit, externs })
    CASES.forEach(([type, values], index) => {
      // An empty block that was counted wrongly would be freed within a few rounds.
      for (let round = 0; round < 3; round++)
        t.strictSame(
          values.map((value) => script.call(`same${index}`, [value])),
          values,
          type,
        )
    })
    t.equal(script.call('text', [CASES[3][1][1]]), 'Small(low: -1, flag: true, ratio: 0.5)')
    t.strictSame([script.call('ask', ['a']), script.call('ask', ['b'])], ['found', 'none'])
  })
}

t.test('null is a value, and undefined takes the default', async (t) => {
  const script = program.instantiate({ externs })
  t.strictSame(
    [null, undefined, 1].map((timeout) => script.call('wait', { timeout })),
    ['null', '5', '1'],
  )
  t.strictSame(
    [1, null].map((n) => script.call('pick', [n])),
    ['plain', 'optional'],
  )
  t.strictSame(script.call('same2', [[{ name: 'bob' }]]), [{ name: 'bob', age: null, tags: null }])
})

t.test('a value that does not fit is refused', async (t) => {
  const script = program.instantiate({ externs })
  t.throws(() => script.call('same0', ['1']), /must be an integer/)
  t.throws(() => script.call('text', [{ kind: 'Txt' }]), /an object whose kind is one of "Nothing", "Small"/)
  t.throws(() => script.call('text', [null]), /an object whose kind is/)
  t.throws(() => script.call('text', [{ ...LEAF, value: 1 }]), /has 'value', which is no field of Json.Text/)
  t.throws(
    () => script.call('text', [{ kind: 'List', items: [{ kind: 'Text' }] }]),
    /items\[0\]\.text.* must be a string/,
  )
  t.throws(() => script.call('kindOf', [{ kind: 'Word' }]), /kindOf/)
})
