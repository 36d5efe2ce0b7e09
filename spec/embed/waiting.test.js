// Externs that give promises.
import { setTimeout as delay } from 'node:timers/promises'
import t from 'tap'
import { compile } from 'xxvm'

const program = compile(
  `extern int ask(int n)
  extern string fetch(string key)
  class Pair { long low; double high }
  #noinline void fill(int[8]& cells, int at) { cells[at % 8] += ask(at) }
  Pair tree(int depth, long seed) {
      int[8] cells
      const scale := (double) depth * 0.5
      fill(cells, depth)
      if depth = 0 { return Pair(low: seed + ask(1), high: 0.25) }
      const left := tree(depth - 1, seed * 3)
      proc<Pair()> other := () => tree(depth - 1, seed + cells[depth % 8])
      const right := other()
      fill(cells, depth)
      return Pair(low: left.low ^ (right.low + cells[depth % 8]), high: left.high + right.high * scale)
  }
  long sparse(int rounds) {
      long hash := 7
      float drift := 0.5
      for i : 1 .. rounds {
          hash := hash * 31 + i
          if i % 50_000 = 0 { hash += ask(i); drift += 1.0 }
      }
      return hash + (long) drift
  }
  int deep(int depth) { return depth = 0 ? ask(0) : deep(depth - 1) % 1000 + depth }
  string join(string a, string b) { return fetch(a) + "+" + fetch(b) }
  #noinline int share(int n) { return 12 / ask(n) }
  int outer(int n) { return share(n) + 1 }
  int refuse() { ask(1); throw new Error(message: "no") }
  void chatter() { forever { ask(1) } }
  int total
  int add(int n) { const before := total; total := before + ask(n); return total }`,
  { path: 'plugin.xx' },
)

const fetch = async (key) => key.repeat(20_000)
const instanceWith = (ask, options) => program.instantiate({ externs: { ask, fetch }, ...options })
const never = () => new Promise(() => {})

for (const jit of ['off', 'always', 'auto']) {
  t.test(`a script goes on where it waited with jit ${jit}`, async (t) => {
    const answer = (n) => n * 7 + 1
    const plain = instanceWith(answer, { jit: 'off' })
    let asked = 0
    const waiting = [async (n) => answer(n), (n) => (asked++ % 97 === 0 ? Promise.resolve(answer(n)) : answer(n))]
    for (const script of waiting.map((ask) => instanceWith(ask, { jit, maxTime: 60_000 }))) {
      for (const call of [
        ['tree', [10, 5n]],
        ['sparse', [600_000]],
        ['deep', [20_000]],
      ]) {
        t.strictSame(await script.callAsync(...call), plain.call(...call), call[0])
      }
      t.equal(await script.callAsync('join', { b: 'y', a: 'x' }), `${'x'.repeat(20_000)}+${'y'.repeat(20_000)}`)
    }
  })

  t.test(`what goes wrong after a wait has the whole call stack with jit ${jit}`, async (t) => {
    const script = instanceWith(async (n) => n, { jit })
    await t.rejects(script.callAsync('refuse'), { kind: 'uncaught error', details: 'Error: no' })
    const error = await script.callAsync('outer', [0]).catch((error) => error)
    t.match(error, { kind: 'division by zero', callStack: { length: 2, 0: { line: 27 }, 1: { line: 28 } } })
    t.equal(script.alive, false)
    const cramped = instanceWith(never, { jit, maxMemory: 10_000 })
    await t.rejects(cramped.callAsync('join', ['x', 'y']), { kind: 'out of memory', line: 26 })
  })

  t.test(`limits span the waits of a call with jit ${jit}`, async (t) => {
    let asked = 0
    const counted = instanceWith(async () => ++asked, { jit, maxSteps: 100 })
    await t.rejects(counted.callAsync('chatter'), { kind: 'step limit' })
    t.ok(asked >= 99 && asked <= 101, `${asked} rounds`)
    await t.rejects(instanceWith(async () => 1, { jit, maxTime: 20 }).callAsync('chatter'), { kind: 'time limit' })
  })
}

t.test('a hot loop can wait in every round', async (t) => {
  const script = compile(`extern int ask(int n)
    long sum(int rounds) { long total; for i : 1 .. rounds { total += ask(i) }; return total }`)
  const instance = script.instantiate({ externs: { ask: async (n) => n } })
  t.equal(await instance.callAsync('sum', [100_000]), 5_000_050_000n)
})

t.test("the time of a wait is not the script's", async (t) => {
  t.equal(await instanceWith(() => delay(1100, 3), { maxTime: 1000 }).callAsync('outer', [1]), 5)
})

t.test('a rejection passes to the host, as a throw does', async (t) => {
  const failure = new RangeError('mine')
  const script = instanceWith(() => Promise.reject(failure))
  t.equal(await script.callAsync('outer', [1]).catch((error) => error), failure)
  t.equal(script.alive, false)
  await t.rejects(script.callAsync('outer', [1]), { message: 'has ended' })
  await t.rejects(instanceWith(async () => 'one').callAsync('outer', [1]), { name: 'TypeError', message: 'ask' })
  await t.rejects(instanceWith(never).callAsync('outer', ['one']), TypeError)
})

t.test('a promise in a synchronous call is an error', async (t) => {
  const script = instanceWith(() => Promise.reject(new Error('nobody hears of this')))
  t.throws(() => script.call('outer', [1]), { name: 'TypeError', message: /'ask' gave a promise.*callAsync/ })
})

t.test('from an extern with no result, it is a warning, and the script goes on', async (t) => {
  const warnings = t.capture(console, 'warn')
  const napping = compile('extern void nap()\nint main() { nap(); nap(); return 3 }')
  t.equal(napping.run({ externs: { nap: () => void never() } }), 3)
  t.same(warnings.args(), [])
  t.equal(napping.run({ externs: { nap: never } }), 3)
  const [[message], ...others] = warnings.args()
  t.match(message, /'nap' gave a promise.*callAsync/)
  t.same(others, [])
})

t.test('a signal ends the wait', async (t) => {
  const calls = [
    (signal) => instanceWith(never).callAsync('outer', [1], {}, { signal }),
    (signal) => instanceWith(never).callAsync('outer', { n: 1 }, { signal }),
    (signal) => instanceWith(never).callAsync('outer', [1], { signal }),
    (signal) => instanceWith(never, { signal }).callAsync('outer', [1]),
    // Its promises are settled already, so the timer fires only if the call gives way.
    (signal) => instanceWith(async () => 1).callAsync('chatter', [], {}, { signal }),
    (signal) => compile('extern void nap()\nnap()').runAsync({ externs: { nap: never }, signal }),
  ]
  for (const call of calls) {
    const controller = new AbortController()
    setTimeout(() => controller.abort(), 5)
    await t.rejects(call(controller.signal), { name: 'AbortError' })
  }
  const script = instanceWith(never)
  await t.rejects(script.callAsync('outer', [1], {}, { signal: AbortSignal.abort() }), { name: 'AbortError' })
  t.equal(script.alive, true, 'a call that has not started harms nothing')
})

t.test('calls take turns', async (t) => {
  const script = instanceWith((n) => delay(4 - n, n))
  const controller = new AbortController()
  const calls = [1, 2, 'wrong', 9, 3].map((n) =>
    script.callAsync('add', [n], {}, n === 9 ? controller : {}).catch(({ name }) => name),
  )
  t.throws(() => script.call('add', [1]), { name: 'XieXieError', message: 'waits' })
  controller.abort()
  t.same(await Promise.all(calls), [1, 3, 'TypeError', 'AbortError', 6])

  const stuck = instanceWith(never)
  const waiting = [1, 2].map((n) => stuck.callAsync('add', [n]).catch(({ message }) => message))
  stuck.close()
  t.match(await Promise.all(waiting), ['was closed', 'has ended'])
})

t.test('a call that waits for its turn keeps its arguments as they were', async (t) => {
  const script = compile(`extern void nap()
    class Point { int x; int[] more }
    enum Shape { Dot(Point at), Nothing }
    class Box { int get() { return 1 } }
    void rest() { nap() }
    Box@ box() { return new Box() }
    int open(Box@[] boxes) { return boxes[0].get() }
    string show(int n, ubyte[] bytes, Shape? shape, int last := 9) { return "\\(n) \\(bytes) \\(shape) \\(last)" }`).instantiate(
    { externs: { nap: async () => {} } },
  )
  const box = script.call('box')
  const [positional, labelled] = [[1, Buffer.of(2)], { shape: { kind: 'Dot', at: { x: 3, more: [4] } } }]
  const calls = [
    script.callAsync('rest'),
    script.callAsync('show', positional, labelled),
    script.callAsync('open', [[box]]),
    box.callAsync('get'),
    script.callAsync('show', [0, [], null]),
  ]
  positional[0] = positional[1][0] = labelled.shape.at.x = labelled.shape.at.more[0] = labelled.last = 0
  box.dispose()
  const disposed = 'the handle of Box@ has been disposed'
  t.same(await Promise.all(calls.map((call) => call.catch(({ message }) => message))), [
    undefined,
    '1 {2} Dot(at: Point(x: 3, more: {4})) 9',
    disposed,
    disposed,
    '0 {} null 9',
  ])
})

t.test('a whole program, and the top level of an instance, can wait', async (t) => {
  const whole = compile(`extern int ask(int n)
    print("before")
    const answer := ask(20)
    int twice() { return 2 * answer }
    int main() { print(answer); return ask(2) }`)
  let output = ''
  const options = { stdout: (text) => (output += text), externs: { ask: (n) => delay(1, n + 1) } }
  const status = whole.runAsync(options)
  t.equal(output, 'before\n')
  t.same([await status, output], [3, 'before\n21\n'])
  t.equal((await whole.instantiateAsync(options)).call('twice'), 42)
})
