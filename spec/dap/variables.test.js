import t from 'tap'
import { Debugger, textsOf } from './client.js'

t.jobs = 2

const TYPES = `enum Color { Red, Green := 5 }
class Point { int x, y }
class Shape { string name }
class Circle : Shape { double radius }
class Node { int value; Node@ next; Node* back }
class Box<pattern T> { T item }
enum Cell { Empty, Pair(byte small, float part), Wide(double x, long y), Text(string text, Point? at) }
(int low, int high) bounds() { return (1, 2) }
`

/** Each is a declaration of the variable `v`. */
const SAMPLES = [
  ...[
    '-7',
    'true',
    "'é'",
    '"日本 \\"x\\""',
    '""',
    'long.min',
    'ulong.max',
    '(byte) -3',
    '(ushort) 65535',
    '(uint) 4000000000',
  ],
  ...['0.1', '-0.0', '100.0', '1e21', '1e20', '1.5e-7', '0.000001', '5e-324', '1.0 / 0.0', 'Math.sqrt(-1.0)'],
  ...['(float) 0.1', '(float) 16777216', '(float) 3e38', '(float) 1e-45', '(quad) 1 / 3', '(quad) -1e300 * 1e300'],
  ...[
    'Color.Green',
    'Point(1, 2)',
    'Box<string>("a")',
    'Circle("c", 1.5)',
    'bounds()',
    '{{1, 2}, {3}}',
    '{Point(1, 2)}',
  ],
  ...['{"a": {1.5}, "b": {2.0}}', '{Point(1, 2): Color.Red}', 'Node(1, new Node(2))', 'proc(int n) { return n }'],
].map((value) => `var v := ${value}`)
SAMPLES.push(
  'int[3] v := {1, 2, 3}',
  'Set<string> v := {"b", "a"}',
  'Map<int, int> v',
  'int[] v',
  'Node@ v',
  'proc<void()> v',
)
SAMPLES.push('const v := 2.5', 'const v := "constant"', 'var v := {1: 1, 2: 2, 3: 3, 4: 4}; v.remove(1); v.remove(3)')
SAMPLES.push('int? v', 'double? v := 0.0', 'Point? v := Point(1, 2)', 'string?[] v := {"a", null}')
SAMPLES.push('var v := {Cell.Empty, Cell.Pair(-2, 0.5), Cell.Wide(0.1, -3), Cell.Text("t", Point(1, 2))}')
SAMPLES.push(
  'var v := Deque<int>({1, 2, 3, 4}); v.popFront(); v.pushBack(5)',
  'PriorityQueue<int> v; v.push(2); v.push(1)',
  String.raw`var v := Json.parse("{\"a\": [1, 2.5, true, null, {}, []], \"b\\n\": \"é\", \"c\": 12345678901234567}")`,
  'var v := {Duration(), Duration(days: -1), Duration(days: 1, minutes: 2, seconds: 0.000001), Duration(hours: 3)}',
  'var v := {DateTime(), DateTime(2024, 2, 29, 13, microsecond: 5000, offset: Duration(hours: -5.5))}',
  'var v := Regex("a+")',
  'var v := Regex("a+").findAll("baab")',
)

t.test('a value is shown as the program prints it', async (t) => {
  const source = TYPES + SAMPLES.map((sample) => `{\n${sample}\nprint(v) // look\n}`).join('\n')
  const lines = source.split('\n').flatMap((line, index) => (line.endsWith('// look') ? index + 1 : []))
  const client = new Debugger(t, source)
  const shown = []
  for (let stop = await client.begin(lines); stop; stop = await client.go()) shown.push((await client.values()).v)
  t.equal(shown.length, SAMPLES.length)
  t.same(shown, client.printed.stdout.split('\n').slice(0, -1))
})

t.test('values open, large ones in pages, and paths lead into them', async (t) => {
  const client = new Debugger(
    t,
    `${TYPES}class Loud { int n; string toString() { print("ran"); return "loud" } }
class Counter { static int made := 4 }
const int LIMIT := 9
int bump() { Counter.made++; return 1 }
Node@ ring := new Node(1, new Node(2))
ring.next.back := ring
Shape@ shape := new Circle("c", 2.0)
Node* gone
{ Node@ brief := new Node(3); gone := brief }
int[] many := int[](size: 250_000)
many[200_001] := 7
var places := {"home": {Point(1, 2), Point(3, 4)}}
Loud loud
print("end") // look
int later := bump()`,
  )
  await client.begin(['look'])
  const { ring, shape, gone, many, places, ...rest } = await client.scope('Globals')
  t.same(textsOf(Object.values(rest)), { 'Counter.made': '4', LIMIT: '9', loud: 'Loud(n: 0)' })
  t.match(
    [ring.value, shape.value],
    ['Node@ → Node(value: 1, next: Node@, back: null)', 'Shape@ → Circle(name: c, radius: 2.0)'],
  )
  t.match(gone, { value: 'Node* → (ended)', variablesReference: 0 })
  const [, next] = await client.open(ring)
  t.match((await client.open(next))[2], { name: 'back', value: /value: 1/, evaluateName: 'ring.next.back' })

  t.match(many, { indexedVariables: 250_000, value: /^\{0, 0, .{400,500}…$/ })
  t.same(textsOf(await client.open(many, { filter: 'indexed', start: 200_000, count: 2 })), {
    '[200000]': '0',
    '[200001]': '7',
  })
  const groups = await client.open(many)
  t.match(
    [groups.length, groups[200].name, (await client.open(groups[200]))[1]],
    [250, '[200000 .. 200999]', { value: '7' }],
  )
  const [home] = await client.open(places)
  t.match((await client.open(home))[1], { value: 'Point(x: 3, y: 4)', evaluateName: 'places["home"][1]' })

  for (const [expression, expected] of Object.entries({
    'places["home"][ring.value].y': '4',
    'ring.next.back.next.value': '2',
    '(*ring).value * LIMIT - 20 / 3': '3',
    '2147483647 + ring.value': '-2147483648',
    'shape.radius / 4': '0.5',
    'many.size() > 9 and not places.isEmpty() and places.contains("home")': 'true',
    'shape is Circle and valid ring and not valid gone and ring.back = null': 'true',
    'shape.name + "\\(Color.Green)"': 'cGreen',
    'places["home"][0] = places["home"][1] ? 1 : Counter.made': '4',
    'many[250000]': '! index out of range: index 250000, size 250000',
    'places["work"]': '! missing key: work',
    'ring.back.value': "! 'ring.back' is null",
    'gone.value': "! the target of 'gone' has ended",
    'ring.size': "! Node has no field 'size'",
    later: "! there is no variable 'later' here",
    '1 / 0': '! division by zero',
    'bump()': "! the debugger runs none of the program's code, so it cannot call 'bump'",
  }))
    t.equal(await client.show(expression), expected, expression)
  t.match(await client.show('Counter.made := 1'), /^! /)
  t.same([await client.show('Counter.made'), await client.go(), client.printed.stdout], ['4', undefined, 'end\n'])
  await t.rejects(client.open(many), /has ended/)
})

t.test('locals are those in scope, and a parameter says how it came', async (t) => {
  const client = new Debugger(
    t,
    `class Pen {
    int ink := 10
    void draw(int x, int y := 2, named int width := x + 1, named int& used) {
        const int STEP := 1
        { int inner := 1; const int GONE := 2; ink -= inner }
        x += 100
        used := width // draw
        int after := 0
    }
}
class Marker : Pen {}
void run() {
    int used
    Pen@ pen := new Marker()
    pen.draw(1, used: used)
    pen.draw(y: 5, x: 2, width: 7, used: used)
    int count := 0
    var add := proc(int amount) {
        count += amount // lambda
    }
    foreach each : {4} { add(amount: each) }
}
run()`,
  )
  await client.begin(['draw', 'lambda'])
  t.same(await client.values(), { this: 'Marker(ink: 9)', x: '101', y: '2', width: '2', used: '0', STEP: '1' })
  t.equal(await client.show('ink'), '9')
  const types = async () =>
    Object.values(await client.scope('Locals')).flatMap(({ type }) => (type.includes('(') ? type : []))
  t.same(await types(), ['int (by position)', 'int (from its default)', 'int (from its default)', 'int (by label)'])
  await client.go()
  t.same(Object.values(await client.values('Call')), Array(4).fill('by label'))
  await client.go()
  t.same(await client.values(), { count: '0', amount: '4' })
  t.same(await types(), ['int (by label)'])
  t.match(await client.values('Locals', 1), { used: '7', each: '4' })
})
