import { Parser } from 'tap-parser'
import t from 'tap'
import { compileToBytecode } from '../../build/compiler/pipeline.js'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { assertOutcomes, TESTED_FILES } from './tested-files.js'

const cwd = scratchFolder(TESTED_FILES)

t.test('each test passes or fails alone', async (t) =>
  assertOutcomes(t, xxvm(['test', '--max-time=2000', 'all.xx'], { cwd })),
)

t.test('folders, --filter and the exit status', async (t) => {
  t.same(xxvm(['test', '--filter', 'passes'], { cwd }), {
    status: 0,
    stdout: 'ok   all.xx: passes\nok   all.xx: passesAfresh\nok   in/part.xx: passesInItsOwnFile\n3 passed, 0 failed\n',
    stderr: '',
  })
  t.match(xxvm(['test', 'in', '--filter', 'absent'], { cwd }), { status: 1, stderr: /no test has 'absent'/ })
  t.match(xxvm(['test'], { cwd: scratchFolder() }), { status: 1, stderr: /no test was found/ })
  t.match(xxvm(['test', 'absent.xx'], { cwd }), { status: 66 })
})

t.test('--tap', async (t) => {
  const cwd = scratchFolder({
    'a#1.xx': '#test void good() { print("not ok") }\n#test void bad() { print("...\\nok"); assertEqual(1, 2) }\n',
    'b.xx': '#test void broken() { absent() }\n',
  })
  const { status, stdout, stderr } = xxvm(['test', '--tap'], { cwd })
  const events = Parser.parse(stdout)
  const points = events.flatMap(([kind, point]) => (kind === 'assert' ? [point] : []))
  t.match(points, [
    { ok: true, name: 'a#1.xx: good' },
    { ok: false, name: 'a#1.xx: bad', diag: { message: /actual 1, expected 2/, output: '...\nok\n' } },
    { ok: false, diag: { message: /^b\.xx:1:\d+: error: .*absent/ } },
  ])
  t.match(Object.fromEntries(events).complete, { count: 3, pass: 1, plan: { end: 3 } })
  t.match({ status, stderr }, { status: 65, stderr: /absent/ })
})

t.test('a test costs other commands nothing', async (t) => {
  const compiled = (contents) => compileToBytecode({ path: 'a.xx', contents }, { exports: 'all' }).output
  t.same(compiled('print(1)\n#test void slow() { assert(Regex("a").test("a")) }'), compiled('print(1)'))
})

t.test('check reports what is no test', async (t) => {
  const input =
    '#test int one() { return 1 }\n#test void two(int n) {}\nclass A { #test void three() {} }\n#test void four() { x }\n'
  const found = JSON.parse(xxvm(['check', '--json', '-'], { input }).stdout).map(({ message }) => message)
  t.match(found, [/'one' must .* no result/, /'two' must .* no parameters/, /'three' must be outside any class/, /'x'/])
})
