import t from 'tap'
import { compile } from 'xxvm'

const imports = { 'part.xx': '#export int marked() { return 1 }\nint unmarked() { return 2 }' }
const program = compile(
  `
  import "part.xx"
  int issued := 100
  int next() { issued++; return issued }

  /// Describes a box.
  string box(positional int x, int y := x + 1, #alias(breadth) named int width, named int id := next()) {
      return "\\(x) \\(y) \\(width) \\(id)"
  }
  int sum(int first, int... others) { foreach other : others { first += other }; return first }
  string kind(int value) { return "int" }
  string kind(long value) { return "long" }
  string kind(double value) { return "double" }
  string kind(string value) { return "string" }
  string area(named int side) { return "square" }
  string area(named int radius) { return "circle" }
  string tie(int a, double b) { return "first" }
  string tie(double a, int b) { return "second" }
  void nothing() {}
  class Units { static double inches(double value) { return 2.54 * value } }
  private int secret() { return 3 }
  int pointed(int* value) { return *value }
  void main() { print("main ran") }
`,
  { imports },
)

t.test('arguments go by position and by label, and defaults fill the rest', async (t) => {
  const script = program.instantiate()
  t.equal(script.call('box', [1], { width: 9 }), '1 2 9 101')
  t.equal(script.call('box', [1], { id: 0, breadth: 9, y: 0 }), '1 0 9 0', 'a zero triggers no default')
  t.equal(script.call('box', [5, undefined], { width: 9, id: undefined }), '5 6 9 102', 'defaults run on each call')
  t.same([script.call('sum', [1]), script.call('sum', [1, 2, 3]), script.call('sum', { first: 4 })], [1, 6, 4])
  t.equal(script.call('Units.inches', { value: 2 }), 5.08)
  t.equal(script.call('nothing'), undefined)
  t.equal(script.call('marked'), 1)
})

t.test('overloads are chosen by type and by label', async (t) => {
  const script = program.instantiate()
  const kinds = [1, 2 ** 40, 1n, 1.5, 'a'].map((value) => script.call('kind', [value]))
  t.same(kinds, ['int', 'long', 'long', 'double', 'string'])
  t.same([script.call('area', { side: 1 }), script.call('area', { radius: 1 })], ['square', 'circle'])
  t.throws(() => script.call('tie', [1, 1]), { name: 'TypeError', message: 'ambiguous' })
  t.throws(() => script.call('kind', [true]), { name: 'TypeError', message: /no overload[^]*kind\(string value\)/ })
})

t.test('a wrong call says what is wrong, and runs nothing', async (t) => {
  const script = program.instantiate()
  const calls = [
    [['box', [1]], "needs an argument for parameter 'width'"],
    [['box', [1, 2, 3]], "'width' of 'box' is named"],
    [['box', [1], { widht: 2 }], "no parameter labelled 'widht'"],
    [['box', { x: 1, width: 2 }], "'x' of 'box' is positional"],
    [['box', [1, 2], { y: 2, width: 3 }], "'y' of 'box' is given twice"],
    [['sum', 1, 2], 'an array of positional arguments'],
    [['nothing', 'word'], 'an array of positional arguments'],
    ...['absent', 'secret', 'pointed', 'unmarked', 'constructor', '#start'].map((name) => [
      [name],
      `no procedure '${name}'`,
    ]),
  ]
  for (const [call, message] of calls) t.throws(() => script.call(...call), { name: 'TypeError', message }, message)
  t.equal(script.call('next'), 101)
})

t.test('procedures and their parameters are listed', async (t) => {
  t.strictSame(
    program.procedures.find(({ name }) => name === 'box'),
    {
      name: 'box',
      parameters: [
        { label: 'x', aliases: [], type: 'int', kind: 'positional' },
        { label: 'y', aliases: [], type: 'int', kind: 'either', defaultText: 'x + 1' },
        { label: 'width', aliases: ['breadth'], type: 'int', kind: 'named' },
        { label: 'id', aliases: [], type: 'int', kind: 'named', defaultText: 'next()' },
      ],
      result: 'string',
      documentation: 'Describes a box.',
    },
  )
  t.match(program.procedures.find(({ name }) => name === 'sum').parameters[1], { label: 'others', kind: 'rest' })
  t.equal(program.procedures.filter(({ name }) => name === 'kind').length, 4)
})

t.test('instances are independent, and only run() runs main', async (t) => {
  let output = ''
  const stdout = (text) => (output += text)
  const [one, other] = [program.instantiate({ stdout }), program.instantiate({ stdout })]
  t.same([one.call('next'), one.call('next'), other.call('next'), output], [101, 102, 101, ''])
  t.same([program.run({ stdout }), output], [0, 'main ran\n'])
})

t.test('closing ends the globals', async (t) => {
  let output = ''
  const source = 'class Noisy { release { print("ended") } }\nNoisy noisy\nvoid speak() { Console.write("spoke ") }'
  const script = compile(source).instantiate({ stdout: (text) => (output += text) })
  script.call('speak')
  t.equal(output, 'spoke ', 'output is flushed after each call')
  script.close()
  script.close()
  t.same([output, script.alive], ['spoke ended\n', false])
  t.throws(() => script.call('speak'), { name: 'XieXieError', message: 'has ended' })
})

t.test('extern procedures', async (t) => {
  const user = compile(`
    extern string label(string text, long id, named bool loud := false, named double size := 1.5)
    extern int ask()
    string make() { return label(id: 7, text: "é", loud: true) + "!" }
    int asked() { return ask() + 1 }`)
  const label = (...values) => values.map((value) => `${typeof value} ${value}`).join()
  t.same(user.externs.map(({ name, result }) => `${result} ${name}`).sort(), ['int ask', 'string label'])
  t.throws(() => user.run({ externs: { label } }), { name: 'LinkError', missing: ['ask'], message: "'ask'" })

  for (const jit of ['off', 'always']) {
    const asking = (ask) => user.instantiate({ jit, externs: { label, ask } })
    t.equal(asking(() => 0).call('make'), 'string é,bigint 7,boolean true,number 1.5!')
    t.equal(asking(() => asking(() => 1).call('asked')).call('asked'), 3, 'one may use another instance')
    const own = asking(() => own.call('asked'))
    t.throws(() => own.call('asked'), { name: 'XieXieError', message: 'is running' })
    t.throws(() => asking(() => 'seven').call('asked'), { name: 'TypeError', message: 'ask' }, 'a wrong result')
    t.throws(() => asking(() => JSON.parse('{')).call('asked'), SyntaxError, 'what one throws reaches the host')
  }
})
