// What a quick start rests on. The time itself is measured in bench/.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, inShell, ROOT, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const cwd = scratchFolder({
  'hello.xx': 'print("hello")\n',
  'hot.xx': 'long sum := 0\nfor i : 1 .. 3000000 { sum += i }\nprint(sum)\n',
  'modules.cjs': 'process.on("exit", () => require("fs").writeSync(2, JSON.stringify(process.moduleLoadList)))',
  'empty.cjs': '',
})
const hello = { status: 0, stdout: 'hello\n', stderr: '' }
xxvm(['compile', 'hello.xx'], { cwd })

/** A copy of these files of dist/, and a function that runs a program with it. */
function copyOf(...names) {
  const folder = scratchFolder()
  for (const name of names) fs.copyFileSync(path.join(ROOT, 'dist', name), path.join(folder, name))
  return {
    folder,
    run: (file, env) => execute(process.execPath, [path.join(folder, 'xxvm.cjs'), 'run', file], { cwd, env }),
  }
}

const bundled = (name) => JSON.parse(fs.readFileSync(path.join(ROOT, 'build/bundles.json')))[name].join('\n')

t.test('bytecode runs without the compiler', async (t) => {
  t.same(copyOf('xxvm.cjs', 'run-bytecode.cjs').run('hello.xxb'), hello)
  t.match(bundled('run-bytecode'), 'src/vm/')
  t.notMatch(bundled('run-bytecode') + bundled('run-compiled') + bundled('xxvm'), /src\/(compiler|lexer)\/|commander/)
})

t.test('source runs without what only other commands need', async (t) => {
  t.notMatch(bundled('run-source'), /src\/compiler\/optimize\//)
  t.notMatch(bundled('run-source'), /commander|msgpackr|vscode|src\/(lsp|profile|compiler\/(cpp|format))\//)
  const loadedBy = (...words) =>
    JSON.parse(execute(process.execPath, ['-r', './modules.cjs', ...words], { cwd }).stderr)
  const always = new Set(loadedBy('empty.cjs'))
  for (const file of ['hello.xx', 'hello.xxb']) {
    t.same(xxvm(['run', file], { cwd }), hello, 'the first run makes the cache')
    const more = loadedBy(path.join(ROOT, 'dist/xxvm.cjs'), 'run', file).filter((name) => !always.has(name))
    t.notMatch(more.join(), /stream|tty|crypto|child_process|worker_threads|perf_hooks/, file)
  }
})

t.test('the code cache is made once, and made again if it is damaged', async (t) => {
  const { folder, run } = copyOf('xxvm.cjs', 'run-bytecode.cjs')
  t.same(run('hello.xxb'), hello)
  const [cache, ...others] = fs.readdirSync(path.join(folder, 'cache')).map((name) => path.join(folder, 'cache', name))
  const { ino, size } = fs.statSync(cache)
  t.same([run('hello.xxb'), others, fs.statSync(cache).ino], [hello, [], ino])
  fs.truncateSync(cache, size >> 1)
  t.same(run('hello.xxb'), hello)
  t.ok(fs.statSync(cache).size > size >> 1)
  for (const at of [size >> 2, size - 9000]) {
    const damaged = fs.readFileSync(cache).fill(0, at, at + 4096)
    fs.writeFileSync(cache, damaged)
    t.same([run('hello.xxb'), fs.readFileSync(cache).equals(damaged)], [hello, false], `zeros at ${at}`)
  }
})

t.test('a package that cannot be written to', async (t) => {
  const { folder, run } = copyOf('xxvm.cjs', 'run-bytecode.cjs')
  // Permissions would not stop the superuser.
  fs.writeFileSync(path.join(folder, 'cache'), '')
  const own = scratchFolder()
  t.same(run('hello.xxb', { XDG_CACHE_HOME: own }), hello)
  t.equal(fs.readdirSync(path.join(own, 'xxvm')).length, 1, "keeps its cache in the user's folder")

  const homeless = { XDG_CACHE_HOME: path.join(folder, 'cache'), TMPDIR: scratchFolder() }
  const temporary = path.join(homeless.TMPDIR, `xxvm-${process.geteuid()}`)
  t.same([run('hello.xxb', homeless), fs.readdirSync(temporary).length], [hello, 1], 'or in a temporary one')
  fs.rmSync(path.join(temporary, fs.readdirSync(temporary)[0]))
  fs.chmodSync(temporary, 0o777)
  t.same([run('hello.xxb', homeless), fs.readdirSync(temporary)], [hello, []], 'but not where others can write')
})

t.test('a limit on address space', { skip: process.platform !== 'linux' && 'needs Linux' }, async (t) => {
  for (const line of ['run', 'run --jit=always', 'profile']) {
    const result = inShell(`ulimit -v 4000000; xxvm ${line} hot.xx`, { cwd })
    t.match(result, { status: 0, stdout: /^4500001500000\n/, stderr: /^$/ }, line)
  }
})
