// What a script can take from its host: time, files, addresses and output.
import t from 'tap'
import { compile } from 'xxvm'
import { execute, inShell, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const program = compile(`
  extern void pause()
  string large, twin
  void prepare() { large := "x".repeat(4_000_000); twin := "x".repeat(4_000_000) }
  int add(int a, int b) { return a + b }
  void spin() { forever {} }
  void hash() { Set<string> known := {"a"}; forever { if known.contains(large) { return }; known.add("a") } }
  void compare() { forever { if large != twin { return }; prepare() } }
  void recurse(int depth) { if depth > 0 { recurse(depth - 1); recurse(depth - 1) } }
  void linger() { pause(); print("too late") }
  void nap() { System.sleep(seconds: 3600.0) }
  int hoard() {
      FileWriter@[] all
      try { forever { all.append(File.writer("a")) } } catch IOError error {}
      return all.size()
  }
  class Node { Node@ next; string text }
  Node@ chain
  Node@ grow(int count) { return count = 0 ? chain : new Node(next: grow(count - 1), text: "n\\(count)") }
  string lengthen(int count) { chain := grow(count); return chain.text + chain.next.text }
  int big(int at) { int[5000] cells; cells[at] := at; return at = 0 ? 0 : big(at - 1) + cells[at] }`)

const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40)
const start = (options) => program.instantiate({ externs: { pause }, ...options })

for (const jit of ['off', 'always']) {
  t.test(`maxTime ends a script with jit ${jit}`, async (t) => {
    const stdout = (text) => t.fail(text)
    for (const [name, values] of [['spin'], ['compare'], ['recurse', [60]], ['linger'], ['nap']]) {
      t.throws(() => start({ jit, maxTime: 30, stdout }).call(name, values), { kind: 'time limit' }, name)
    }
    // Were the clock read only after so many steps, these would run out first.
    const heavy = () => {
      const script = start({ jit, maxTime: 30, maxSteps: 990 })
      script.call('prepare')
      script.call('hash')
    }
    t.throws(heavy, { kind: 'time limit', details: 'more than 30 ms' })
    t.throws(() => start({ jit, maxTime: 60_000, maxSteps: 25_000 }).call('spin'), { kind: 'step limit' })
  })
}

t.test('a limit on steps alone ends a sleep', async (t) => {
  t.throws(() => start({ maxSteps: 1_000_000 }).call('nap'), { kind: 'step limit' })
})

t.test('open files are capped', async (t) => {
  const files = { folder: scratchFolder() }
  t.same([start({ files }).call('hoard'), start({ files, maxOpenFiles: 3 }).call('hoard')], [64, 3])
})

t.test('an instance that outgrows its first memory keeps its data', async (t) => {
  const script = start({ jit: 'off' })
  t.same(
    [2, 40, 30_000].map((count) => script.call('lengthen', [count])),
    ['n2n1', 'n40n39', 'n30000n29999'],
  )
  t.equal(start({ jit: 'off' }).call('big', [100]), 5050)
})

t.test('instances share linked code, but neither data nor translated code', async (t) => {
  const counter = compile(`long total
    #noinline long step(int i) { double[2] cells; cells[i & 1] := 1.5e12; return (long) cells[i & 1] + 5_000_000_000 }
    long count(int rounds) { for i : 1 .. rounds { total += step(i) }; return total / 1_505_000_000_000 }
    int other(int n) { return n * 12_345 }`)
  const scripts = ['always', 'off', 'auto', 'off'].map((jit) => counter.instantiate({ jit }))
  for (const rounds of [1, 50_000]) {
    for (const script of [...scripts, counter.instantiate()]) script.call('count', [rounds])
    t.same([counter.instantiate().call('count', [2]), scripts[1].call('other', [2])], [2n, 24_690])
  }
  t.same(
    scripts.map((script) => script.call('count', [0])),
    Array(4).fill(50_001n),
  )
})

t.test('small instances reserve no WebAssembly memory', async (t) => {
  const reservations = t.capture(WebAssembly, 'Memory')
  const scripts = Array.from({ length: 2000 }, () => start())
  t.ok(scripts.every((script, index) => script.call('add', [index, 1]) === index + 1))
  t.same(reservations(), [])
})

t.test('where WebAssembly may not be compiled, or is missing, everything is interpreted', async (t) => {
  const source = 'long sum\nfor i : 1 .. 200_000 { sum += i % 7 }\nprint(sum)'
  const attempts = t.capture(WebAssembly, 'Module', function () {
    throw new WebAssembly.CompileError('refused by the Content Security Policy')
  })
  let output = ''
  compile(source).run({ jit: 'always', stdout: (text) => (output += text) })
  t.same([output, attempts().length > 0], ['599997\n', true])
  const host = `delete globalThis.WebAssembly; require('xxvm').compile(process.argv[1]).run({ jit: 'always' })`
  t.same(execute(process.execPath, ['-e', host, source], { cwd: ROOT }), { status: 0, stdout: output, stderr: '' })
})

t.test('default output', async (t) => {
  const hosting = (script, pipe) =>
    inShell(`node -e "$HOST" | ${pipe}`, { cwd: ROOT, env: { HOST: `const { compile } = require('xxvm'); ${script}` } })
  const counted = hosting(`process.exit(compile('for i : 1 .. 100000 { print(i) }').run())`, '(sleep 1; tail -n 1)')
  t.equal(counted.stdout, '100000\n', 'is written before run returns')
  const endless = hosting(`console.error(compile('forever { print(1) }').run())`, 'head -n 1')
  t.same([endless.stdout, endless.stderr], ['1\n', '0\n'], 'ends the script at a closed pipe')
})
