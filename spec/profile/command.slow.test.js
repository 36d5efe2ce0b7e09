import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { COMMAND, environmentWith, execute, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'

const SOURCE = `int mix(int seed, int step := 7, named int rounds) {
    for i : 1 .. rounds { seed := seed * 31 + step }
    return seed
}
int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2) }
class Shape { int sides() }
class Square : Shape { int sides() { return 4 } }
class Triangle : Shape { int sides() { return 3 } }
void main(named int rounds := 1000) {
    Shape@[] shapes := {new Square(), new Triangle(), new Square()}
    int hash := fibonacci(rounds % 1000 + 15)
    foreach shape : shapes { hash += shape.sides() }
    for i : 1 .. 1200 { hash := mix(hash, rounds: rounds) }
    print(hash)
}
`
const HOSTILE = `<script>&"'\u0007\u001b[2J]]>.xx`
const cwd = scratchFolder({
  'work.xx': SOURCE,
  [HOSTILE]: 'T 同<pattern T>(T a) { for i : 1 .. 100000 { a += 1 }; return a }\nprint(同(1))\n',
  'fault.xx': 'int share(int parts) { return 12 / parts }\nfor i : 2 .. 0 -> -1 { print(share(i)) }\n',
  'empty.xx': '',
  'inlined.xx': `Map<int, int> counts
for i : 1 .. 400_000 {
    counts[i % 999] := counts.get(i % 999) + 1
}
print(counts.size())
`,
  'copies.xx': `int[] numbers := int[](size: 1000)
Map<int, int> squares
for i : 0 ..< 100 { squares[i] := i * i }
string text := "x".repeat(500)
int[][] kept
Map<int, int>[] tables
string[] texts
for i : 1 .. 30 {
    kept.append(numbers)
    numbers[0] := i
    tables.append(squares)
    squares[0] := i
    texts.append(text + text)
}
print(kept, tables, texts)
`,
  'endless.xx': 'print("pending")\nFile.write("ready", "")\nlong n\nforever { n := n * 3 + 1 }\n',
  'library.xx': 'for i : 1 .. 500 { Json.parse(text: "[\\(i)]") }\n',
})
const read = (name) => fs.readFileSync(path.join(cwd, name), 'utf8')

/** The rows of a report: { calls, self, total, text }, where the text has the line below the row too. */
const rowsOf = (report) =>
  Array.from(
    report.matchAll(/^ +([\d,]+|-) +([\d.]+) +[\d.]+% +([\d.]+) +[\d.]+% +(.*)(?:\n {30,}(\S+:\d.*))?/gm),
    (row) => ({
      calls: Number(row[1].replaceAll(',', '')),
      self: Number(row[2]),
      total: Number(row[3]),
      text: [row[4], row[5] ?? []].flat().join(' | '),
    }),
  )
const callsOf = (report, start) => rowsOf(report).flatMap(({ text, calls }) => (text.startsWith(start) ? [calls] : []))

const profiled = xxvm(['profile', '--top', '100', '--cpuprofile', 'work.json', '--flame', 'work.svg', 'work.xx'], {
  cwd,
})

t.test('the report counts procedures and call sites', async (t) => {
  const { status, stdout, stderr } = profiled
  t.same([status, stderr], [0, ''])
  t.ok(stdout.startsWith(xxvm(['run', 'work.xx'], { cwd }).stdout), "the program's output comes first")
  t.same(callsOf(stdout, 'mix  work.xx:1'), [1200])
  t.same(callsOf(stdout, 'fibonacci  work.xx:5'), [1973])
  t.same(callsOf(stdout, 'fibonacci(#1 → slot 0) | work.xx:5'), [986, 986], 'two sites on one line')
  t.same(callsOf(stdout, 'mix(#1 → slot 0, rounds → slot 2, step ← default) | work.xx:13: for i : 1 .. 1200 {'), [1200])
  t.same(
    [callsOf(stdout, 'Square.sides('), callsOf(stdout, 'Triangle.sides(')],
    [[2], [1]],
    'a virtual call, by its targets',
  )
  t.ok(rowsOf(stdout).every(({ self, total }) => self <= total))
})

t.test('the .cpuprofile is a tree with samples', async (t) => {
  const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(read('work.json'))
  const named = (name) => nodes.find(({ callFrame }) => callFrame.functionName === name)
  t.equal(nodes[0], named('(root)'))
  const byNumber = (one, other) => one - other
  t.same(
    nodes.flatMap(({ children }) => children).sort(byNumber),
    nodes.slice(1).map(({ id }) => id),
    'each has one parent',
  )
  t.ok(named('main').children.includes(named('mix').id))
  t.match(named('fibonacci'), { callFrame: { url: 'work.xx', lineNumber: 4 } })
  t.same(
    nodes.map(({ id }) => samples.filter((sample) => sample === id).length),
    nodes.map(({ hitCount }) => hitCount),
  )
  t.equal(timeDeltas.length, samples.length)
  const reported = Number(/^Profile: ([\d.]+) ms/m.exec(profiled.stdout)[1])
  t.ok(
    Math.abs((endTime - startTime) / 1000 - reported) <= 0.01 + reported / 1000,
    'it lasts as long as the report says',
  )
})

t.test('the flame graph stands alone', async (t) => {
  t.match(read('work.svg'), /<title>\(top level\) .*\(100\.0%\)/)
  t.notMatch(read('work.svg'), /<script|href|url\(/)
})

t.test('names stay text', needing('rsvg-convert'), async (t) => {
  const { status, stdout } = xxvm(['profile', '--flame', 'hostile.svg', '--cpuprofile', 'hostile.json', HOSTILE], {
    cwd,
  })
  t.same([status, stdout.includes('\u001b'), stdout.includes('同')], [0, false, true])
  t.notMatch(read('hostile.svg'), '<script')
  t.ok(JSON.parse(read('hostile.json')).nodes.some(({ callFrame }) => callFrame.url === HOSTILE))
  t.match(
    execute('rsvg-convert', ['hostile.svg', '-o', 'hostile.png'], { cwd }),
    { status: 0 },
    'a renderer accepts it',
  )
})

t.test("time in the library belongs to the program's call of it", async (t) => {
  const rows = rowsOf(xxvm(['profile', '--top', '100', 'library.xx'], { cwd }).stdout)
  t.ok(rows.some(({ calls, text }) => calls === 500 && text.includes('Json.parse(text → slot 0) | library.xx:1')))
})

t.test('library work that was inlined has rows of its own, and its line is the hottest', async (t) => {
  const { stdout } = xxvm(['profile', '--top', '100', '--flame', 'inlined.svg', 'inlined.xx'], { cwd })
  t.match(stdout, /^ +- +[\d.]+ .* Map.*get \(inlined\) {2}library$/m)
  t.match(read('inlined.svg'), /get \(inlined\)/)
  t.match(stdout, /Hottest lines\n[^]*% {2}inlined\.xx:3: counts\[i % 999\]/)
  const sumIn = (title, column) =>
    Array.from(stdout.split(title)[1].split('\n\n')[0].matchAll(column)).reduce(
      (sum, [, time]) => sum + Number(time),
      0,
    )
  const byLine = sumIn('Hottest lines', /^ +([\d.]+) /gm)
  t.ok(Math.abs(byLine - sumIn('Procedures', /^ +\S+ +([\d.]+) /gm)) < 0.5, 'the lines share all the time')
})

t.test('copies are named by line, with their bytes', async (t) => {
  const table = xxvm(['profile', '--top', '100', 'copies.xx'], { cwd }).stdout.split('Copies, by bytes')[1]
  t.match(table, /^ +30 +120,000 +copies\.xx:10: numbers\[0\] := i\n +changing a shared int\[\]$/m)
  t.match(table, /^ +30 +12,000 +copies\.xx:12: /m)
  t.match(table, /^ +60 +30,000 +copies\.xx:13: .*\n +joining strings$/m)
  t.notMatch(table, /copies\.xx:(9|11):/, 'sharing copies nothing')
})

t.test('Ctrl-C gives the report so far', async (t) => {
  const options = { cwd, env: environmentWith(), stdio: ['ignore', 'pipe', 'inherit'] }
  const child = spawn(process.execPath, [COMMAND, 'profile', '--flame', 'endless.svg', 'endless.xx'], options)
  t.teardown(() => child.kill())
  const output = child.stdout.setEncoding('utf8').toArray()
  while (!fs.existsSync(path.join(cwd, 'ready'))) await setTimeout(20)
  child.kill('SIGINT')
  t.same(await once(child, 'exit'), [130, null])
  t.match((await output).join(''), /^pending\n\nProfile: .* interrupted\n[^]*Hottest lines[^]*endless\.xx:/)
  t.match(read('endless.svg'), '</svg>')
})

t.test('a program that fails is still reported', async (t) => {
  const { status, stdout, stderr } = xxvm(['profile', 'fault.xx'], { cwd })
  t.same([status, callsOf(stdout, 'share  ')], [70, [3]])
  t.match(stderr, 'division by zero')
})

t.test('arguments, --top, bytecode and an empty program', async (t) => {
  t.equal(rowsOf(xxvm(['profile', '--top', '2', 'work.xx', '--rounds', '1'], { cwd }).stdout).length, 4)
  xxvm(['compile', '--no-optimize', 'work.xx'], { cwd })
  t.same(callsOf(xxvm(['profile', '--top', '100', 'work.xxb', '--rounds', '1'], { cwd }).stdout, 'fibonacci  '), [3193])
  t.match(xxvm(['profile', '--flame', 'empty.svg', 'empty.xx'], { cwd }), { status: 0, stdout: /\b0 calls/ })
  t.notMatch(read('empty.svg'), 'NaN')
  t.match(xxvm(['profile', 'empty.xx', '--flame', 'late.svg'], { cwd }).stderr, /'--flame' .* go before the file/)
})
