import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const MAIN = `import "part.xx"
class Shape { string name() { return "shape" } }
class Circle : Shape { string name() { return "cercle é\\xff".slice(0, 9) } }
void main(named int parts := 1) {
    Shape@ shape := new Circle()
    print(shape.name(), answer / parts, -0.0, 5000000000)
}
`
const printing = (answer) => ({ status: 0, stdout: `cercle é ${answer} -0.0 5000000000\n`, stderr: '' })

/** The same command with no compiler in it, which can only run what is in the cache. */
const withoutCompiler = scratchFolder()
for (const name of ['xxvm.cjs', 'run-compiled.cjs'])
  fs.copyFileSync(path.join(ROOT, 'dist', name), path.join(withoutCompiler, name))

function project() {
  const cwd = scratchFolder({ 'main.xx': MAIN, 'part.xx': 'const answer := 42\n' })
  const home = scratchFolder()
  const runner =
    (folder) =>
    (words = ['main.xx'], env = {}) =>
      execute(process.execPath, [path.join(folder, 'xxvm.cjs'), 'run', ...words], {
        cwd,
        env: { XXVM_NO_CACHE: undefined, XDG_CACHE_HOME: home, TMPDIR: home, ...env },
      })
  const entries = () =>
    fs
      .readdirSync(home, { recursive: true })
      .filter((name) => /program-\d+$/.test(name))
      .map((name) => path.join(home, name))
  return { cwd, run: runner(path.join(ROOT, 'dist')), runKept: runner(withoutCompiler), entries }
}

t.test('a second run needs no compiler, and does the same', async (t) => {
  const { run, runKept } = project()
  const failed = run(['main.xx', '--parts', '0'])
  t.match(failed, { status: 70, stderr: /^main\.xx:6: runtime error: division by zero/ })
  t.same(runKept(['main.xx', '--parts', '0']), failed)
  t.same(runKept(['main.xx', '--parts', '2']), printing(21))
  t.same(run(['--jit=always', 'main.xx', '--parts', '2']), printing(21), 'this one has it optimised')
  t.same(runKept(['--jit=always', 'main.xx', '--parts', '2']), printing(21))
  t.not(runKept(['--no-optimize', 'main.xx']).status, 0, 'unless the options differ')
  t.match(run(['./main.xx', '--parts', '0']).stderr, /^\.\/main\.xx:6: /, 'or the path that messages show')
})

t.test('a change is seen, even if it keeps the size and the date', async (t) => {
  const { cwd, run, entries } = project()
  const change = (name, from, to) => {
    const file = path.join(cwd, name)
    const { atime, mtime } = fs.statSync(file)
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(from, to))
    fs.utimesSync(file, atime, mtime)
  }
  t.same(run(), printing(42))
  change('part.xx', '42', '44')
  t.same(run(), printing(44))
  change('main.xx', 'parts := 1', 'parts := 4')
  t.same(run(), printing(11))
  t.equal(entries().length, 1, 'and replaces the entry')
  fs.truncateSync(entries()[0], 1000)
  t.same(run(), printing(11), 'a short entry is passed over')
  fs.writeFileSync(
    entries()[0],
    fs.readFileSync(entries()[0], 'latin1').replaceAll('cercle \xc3\xa9\xff', 'circle \xc3\xa9\xff'),
    'latin1',
  )
  t.same(run(), printing(11), 'and so is one that has changed')
  fs.rmSync(path.join(cwd, 'part.xx'))
  t.match(run(), { status: 65, stderr: 'cannot import' })
})

t.test('nothing is kept with XXVM_NO_CACHE', async (t) => {
  const { run, entries } = project()
  t.same([run(['main.xx'], { XXVM_NO_CACHE: '1' }), entries()], [printing(42), []])
})

t.test('nor is a program from standard input, or a large one', async (t) => {
  const { cwd, run, entries } = project()
  fs.writeFileSync(path.join(cwd, 'large.xx'), 'print(1)\n//'.padEnd(9 << 20, '.'))
  t.same([run(['-']).status, run(['large.xx']).stdout, entries()], [0, '1\n', []])
})

t.test('a program with warnings is kept, and shows them on every run', async (t) => {
  const { cwd, run, runKept } = project()
  const source = 'void grow(#formerly(sz) int size) {}\ngrow(sz: 1)\n'
  for (const work of ['', 'int sum\nfor i : 1 .. 1000000 { sum += i }\n']) {
    fs.writeFileSync(path.join(cwd, 'warned.xx'), source + work)
    const first = run(['warned.xx'])
    t.equal(first.stderr.match(/^warned\.xx:2:\d+: warning/gm).length, 1)
    t.same(runKept(['warned.xx']), first)
  }
})

t.test(
  'a kept program that was brief is optimised when it first runs long, and then keeps its WebAssembly',
  async (t) => {
    const { cwd, run, runKept, entries } = project()
    const source = 'void main(int rounds) {\n long sum\n for i : 1 .. rounds { sum += i % 7 }\n print(sum)\n}\n'
    fs.writeFileSync(path.join(cwd, 'sum.xx'), source)
    const long = { status: 0, stdout: '21000000\n', stderr: '' }
    t.equal(run(['sum.xx', '7']).stdout, '21\n')
    t.not(runKept(['sum.xx', '7000000']).status, 0, 'that needs the compiler')
    t.same([run(['sum.xx', '7000000']), runKept(['sum.xx', '7000000'])], [long, long])
    t.ok(fs.readFileSync(entries()[0], 'latin1').includes('\0asm'))
  },
)
