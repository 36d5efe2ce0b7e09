import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { compile, RuntimeError } from 'xxvm'
import { inShell, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const program = compile(
  `int share(int parts) { return 12 / parts }
  int outer(int parts) { return share(parts) + 1 }
  int parse(string text) { return text.toInt() }
  int deep(int depth) { return depth = 0 ? 0 : 1 + deep(depth - 1) % 7 }
  int count(int rounds) { int hash := 0; for i : 1 .. rounds { hash := hash * 31 + i }; return hash }
  void hoard() { string[] all; forever { all.append("x".repeat(1000)) } }
  void leave() { System.exit(7) }
  string variable(string name) { return System.env(name) }
  string read(string path) { try { return File.read(path) } catch IOError error { return "refused" } }
  bool write(string path) { try { File.write(path, "new") } catch IOError error { return false }; return true }
  bool exists(string path) { return File.exists(path) }`,
  { path: 'plugin.xx' },
)

for (const jit of ['off', 'always']) {
  const call = (options, ...rest) => program.instantiate({ jit, ...options }).call(...rest)

  t.test(`errors arrive as exceptions with jit ${jit}`, async (t) => {
    const script = program.instantiate({ jit })
    const error = t.throws(() => script.call('outer', [0]), RuntimeError)
    t.match(error, {
      kind: 'division by zero',
      path: 'plugin.xx',
      line: 1,
      message: /^plugin\.xx:1: runtime error: [^]*outer/,
    })
    t.strictSame(error.callStack, [
      { procedure: 'share', path: 'plugin.xx', line: 1 },
      { procedure: 'outer', path: 'plugin.xx', line: 2 },
    ])
    t.equal(script.alive, false)
    t.equal(call({}, 'outer', [4]), 4, 'another instance is not affected')
    t.throws(() => call({}, 'parse', ['x']), { kind: 'uncaught error', details: /ParseError/, line: 3 })
    t.throws(() => call({}, 'deep', [-1]), { kind: 'stack overflow' })
    t.throws(() => call({}, 'leave'), { name: 'ExitError', status: 7 })
    t.throws(() => compile('int[] none\nprint(none[0])').instantiate({ jit }), { kind: 'index out of range', line: 2 })
  })

  t.test(`an instance outlives a throw with jit ${jit}`, async (t) => {
    const source = `class Refusal : Error { release { ended++ } }
      class Fragile { release { throw new Error(message: "in release") } }
      int calls, ended
      string take(string text) {
          calls++
          if text.size() > 3 { throw new Refusal(message: "too long") }
          return "\\(text) \\(calls) \\(ended)"
      }
      void shatter() { Fragile fragile }`
    const script = compile(source).instantiate({ jit, maxMemory: 4 << 20 })
    const thrown = { kind: 'uncaught error', details: 'Refusal: too long', callStack: [{ procedure: 'take', line: 6 }] }
    for (let round = 0; round < 8; round++) t.throws(() => script.call('take', ['x'.repeat(1 << 20)]), thrown)
    t.equal(script.call('take', ['ok']), 'ok 9 8', 'its globals are kept, and each error and argument has ended')
    t.throws(() => script.call('shatter'), { kind: 'uncaught error', details: 'Error: in release' })
    t.equal(script.alive, false, 'but not a throw out of release, which unwinds nothing')
  })

  t.test(`limits hold with jit ${jit}`, async (t) => {
    const script = program.instantiate({ jit, maxSteps: 10_000 })
    for (let round = 0; round < 5; round++) script.call('count', [5000])
    t.throws(() => script.call('count', [1_000_000]), { kind: 'step limit' }, 'each call has its own budget')
    t.throws(() => call({ maxMemory: 16 << 20 }, 'hoard'), { kind: 'out of memory', line: 6 })
  })
}

t.test("a result cannot fill the host's heap", async (t) => {
  const source = 'string[] many(int count) { return string[](size: count, fill: "x".repeat(1000000)) }'
  const script = compile(source).instantiate({ maxMemory: 4 << 20 })
  t.throws(() => script.call('many', [100_000]), { name: 'RangeError', message: '256 MiB' })
  t.equal(script.call('many', [2]).length, 2)
})

t.test('many instances can be alive at once', async (t) => {
  const scripts = Array.from({ length: 100 }, () => program.instantiate({ maxMemory: 1 << 20 }))
  t.same(new Set(scripts.map((script) => script.call('outer', [3]))), new Set([5]))
})

t.test('a script sees only the variables that it is given', async (t) => {
  const seen = (env, name) => program.instantiate({ env }).call('variable', [name])
  t.same([seen(undefined, 'PATH'), seen({ A: 'b' }, 'A'), seen({}, 'toString')], ['', 'b', ''])
  t.equal(seen(process.env, 'PATH'), process.env.PATH)
})

t.test('a script has only the files that it is given', async (t) => {
  const root = scratchFolder({ 'outside.txt': 'outside', 'data/inside.txt': 'inside', 'data-more/near.txt': 'near' })
  const [folder, outside] = [path.join(root, 'data'), path.join(root, 'outside.txt')]
  fs.symlinkSync(root, path.join(folder, 'up'))
  fs.symlinkSync(path.join(root, 'made.txt'), path.join(folder, 'broken'))
  const triesOf = (files, name) =>
    ['exists', 'read', 'write'].map((each) => program.instantiate({ files }).call(each, [name]))

  t.same(triesOf(undefined, outside), [false, 'refused', false], 'none by default')
  for (const name of [outside, '../outside.txt', 'up/outside.txt', '../data-more/near.txt', 'broken']) {
    t.same(triesOf({ folder }, name), [false, 'refused', false], `a folder does not grant ${name}`)
  }
  t.same(fs.readdirSync(root).sort(), ['data', 'data-more', 'outside.txt'])
  t.same(triesOf({ folder, readOnly: true }, 'inside.txt'), [true, 'inside', false])
  t.same(triesOf({ folder }, 'inside.txt'), [true, 'inside', true])
  t.same(triesOf(true, outside), [true, 'outside', true])
})

t.test("a closed pipe on the host's output does not end the host", async (t) => {
  const host = `require('xxvm').compile('for i : 1 .. 200000 { print(i) }').run(); setTimeout(() => console.error('alive'), 50)`
  const result = inShell('node -e "$HOST" | head -n 1', { cwd: ROOT, env: { HOST: host } })
  t.same(result, { status: 0, stdout: '1\n', stderr: 'alive\n' })
})
