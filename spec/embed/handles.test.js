// Objects and procs that the host holds, and externs that call back.
import t from 'tap'
import { check, compile, load, XieXieError } from 'xxvm'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const source = `
  extern void note(string text)
  extern void keep(proc<int(int n)> callback)
  #reentrant extern int visit(int n)
  #reentrant extern void each(int[] values, proc<void(int value, int index)> action)

  class Animal {
      string name
      string speak(named int times := 1) { return "...".repeat(times) }
      Animal@ twin() { return new Animal(name: name + "2") }
      int measure(int size := name.size()) { return size }
      private int secret() { return 1 }
      release { note("end " + name) }
  }
  class Dog : Animal {
      string speak(named int times := 2) { return "woof".repeat(times) }
      int measure(int size := twice((a, b) => name.size() + a)) { return size }
      void sit() { throw new Error(message: "will not") }
  }
  class Stack<pattern T> {
      T[] items
      int size() { return items.size() }
      T doubled() { return items[0] * 2 }
  }
  class Kennel { Dog@[] dogs; int free }

  Animal@ favourite
  Dog@ dog(string name) { return new Dog(name: name) }
  void adopt(Animal@ animal) { favourite := animal }
  Animal@ adopted() { return favourite }
  string breed(Animal@ animal) { return "animal" }
  string breed(Dog@ animal) { return "dog" }
  Kennel kennel(Dog@ first) { return Kennel(dogs: {first, dog("second"), null}, free: 1) }
  Stack<string>@ stack() { var made := new Stack<string>(items: {"a"}); assert(made.size() = 1); return made }
  proc<int(int by, int times)> counter(int from) { return (by, times) => { from += by * times; return from } }
  proc<void(int&)> opaque() { return (int& n) => { n++ } }
  int twice(proc<int(int, int)> step) { step(1, 1); return step(1, 1) }
  void offer(int factor) { keep(n => n * factor) }

  int total
  string[] names := {"first".repeat(2), "second".repeat(2)}
  int descend(int n) {
      int[4] mine
      const before := n * 3
      mine[n % 4] := n
      const below := n = 0 ? 0 : visit(n - 1)
      return below + mine[n % 4] + before
  }
  void bump() { total++ }
  int bumped(int rounds) {
      var seen := 0
      for i : 1 .. rounds { const before := total; visit(0); seen += total - before }
      return seen
  }
  void forget() { names := {}; string[] noise := {"x".repeat(10), "y".repeat(10)} }
  #noinline string after(string text) { visit(0); return text + "!" }
  string borrowed() { return after(names[0]) }
  int weigh(int[] values) { var sum := 0; each(values, (value, index) => { sum += value * index }); return sum }
  int share(int n) { return 12 / n }`

const program = load(compile(source).save())

function start(jit, externs = {}, options = {}) {
  const notes = []
  const each = (values, action) => values.forEach((value, index) => action.call({ index, value }))
  const all = { note: (text) => notes.push(text), keep() {}, visit: () => 0, each, ...externs }
  return [program.instantiate({ jit, externs: all, ...options }), notes]
}

t.test('an object is called, passed back and disposed', async (t) => {
  const [script, notes] = start('off')
  const rex = script.call('dog', ['rex'])
  t.same([rex.type, rex.alive, rex.call('speak'), rex.call('speak', { times: 1 })], ['Dog@', true, 'woofwoof', 'woof'])
  t.throws(() => rex.call('sit'), { kind: 'uncaught error' })
  for (const name of ['secret', '#drop', 'absent'])
    t.throws(() => rex.call(name), { name: 'TypeError', message: 'no method' })
  t.equal(script.call('adopted'), null)
  script.call('adopt', [rex])
  const same = script.call('adopted')
  t.same([same.type, same.call('speak')], ['Animal@', 'woofwoof'], 'a call is virtual, and so are its defaults')
  t.same(
    [same, start('off')[0].call('dog', ['tibbles']).call('twin')].map((each) => each.call('measure')),
    [4, 8],
    'which may use the object',
  )
  t.same(
    [rex, same].map((each) => script.call('breed', [each])),
    ['dog', 'animal'],
  )
  t.throws(() => script.call('kennel', [same]), {
    name: 'TypeError',
    message: 'Dog@, or null, not a handle of Animal@',
  })
  t.throws(() => script.call('adopt', [{ ...rex }]), TypeError, 'a copy is no handle')

  script.call('adopt', [null])
  rex.dispose()
  rex.dispose()
  t.same([rex.alive, notes], [false, []], 'the other handle keeps it')
  t.throws(() => rex.call('speak'), new XieXieError('the handle of Dog@ has been disposed'))
  t.throws(() => script.call('adopt', [rex]), { message: 'disposed' })
  t.throws(() => start('off')[0].call('adopt', [same]), { name: 'XieXieError', message: 'another instance' })
  same[Symbol.dispose]()
  t.same([notes, script.alive], [['end rex'], true])
})

t.test('handles cross inside values, and closing ends them', async (t) => {
  const [script, notes] = start('off')
  const { dogs, free } = script.call('kennel', [script.call('dog', ['first'])])
  t.same([dogs.map((dog) => dog?.type), free], [['Dog@', 'Dog@', undefined], 1])
  t.equal(dogs[1].call('twin').call('speak'), '...')
  const stack = script.call('stack')
  t.equal(stack.call('size'), 1)
  t.throws(() => stack.call('doubled'), TypeError, 'a pattern has only the methods that the script uses')
  script.close()
  t.same(notes, ['end second2', 'end second', 'end first'])
  t.throws(() => dogs[0].call('speak'), { message: 'has ended' })
})

t.test('a proc is called by position and by label', async (t) => {
  const [script] = start('off')
  const count = script.call('counter', [10])
  t.same([count(1, 1), count.call([2], { times: 2 }), await count.callAsync({ times: 1, by: 5 })], [11, 15, 20])
  t.equal(script.call('twice', [count]), 22)
  t.throws(() => count.call({ step: 1 }), { name: 'TypeError', message: "no parameter labelled 'step'" })
  t.throws(() => script.call('opaque')(1), { name: 'TypeError', message: 'cannot call' })
})

t.test('an extern keeps a proc for later, but may not call it at once', async (t) => {
  const kept = []
  const [script] = start('off', { keep: (callback) => kept.push(callback) })
  for (const factor of [2, 3]) script.call('offer', [factor])
  t.same(
    kept.map((callback) => callback(7)),
    [14, 21],
  )
  const [hasty] = start('off', { keep: (callback) => callback(1) })
  t.throws(() => hasty.call('offer', [1]), { name: 'XieXieError', message: '#reentrant' })
  const [tidy] = start('off', { keep: (callback) => callback.dispose() }, { maxMemory: 20_000 })
  for (let round = 0; round < 3000; round++) tidy.call('offer', [round])
  t.equal(tidy.alive, true, 'what is disposed is freed')
})

t.test('an object that the host lets go of in an extern ends after the call', async (t) => {
  const [script, notes] = start('off', { keep: () => (rex.dispose(), notes.push('disposed')) })
  const rex = script.call('dog', ['rex'])
  script.call('offer', [1])
  t.same(notes, ['disposed', 'end rex'])
})

for (const jit of ['off', 'always', 'auto']) {
  const calling = (visit, options) => {
    const [script] = start(jit, { visit: (n) => visit(script, n) }, options)
    return script
  }

  t.test(`a #reentrant extern calls its own instance with jit ${jit}`, async (t) => {
    t.equal(start(jit)[0].call('weigh', [[5, 6, 7]]), 20)
    const descending = calling((script, n) => script.call('descend', [n]))
    t.equal(descending.call('descend', [200]), 4 * 20_100, 'each call keeps its own variables')
    t.equal(calling((script) => (script.call('bump'), 0)).call('bumped', [30_000]), 30_000, 'a change is seen')
    t.equal(calling((script) => (script.call('forget'), 0)).call('borrowed'), 'firstfirst!', 'an argument is kept')
    t.throws(() => descending.call('descend', [100_000]), { kind: 'stack overflow' })
  })

  t.test(`a callback's failure ends the outer call too with jit ${jit}`, async (t) => {
    const careless = calling((script) => {
      t.throws(() => script.close(), { message: 'is running' })
      t.throws(() => script.call('share', [0]), { kind: 'division by zero' })
      return 0
    })
    t.throws(() => careless.call('descend', [1]), { kind: 'division by zero' })
    t.equal(careless.alive, false)
    const limited = calling((script) => script.call('weigh', [new Int32Array(60)]), { maxSteps: 1000 })
    t.throws(() => limited.call('bumped', [100]), { kind: 'step limit' }, 'callbacks share the limits')
  })

  t.test(`an extern can wait and call back with jit ${jit}`, async (t) => {
    const eager = calling((script, n) => script.callAsync('descend', [n]))
    t.equal(await eager.callAsync('descend', [100]), 4 * 5050)
    const late = calling(async (script) => (await undefined, script.call('bump'), 0))
    t.equal(await late.callAsync('bumped', [3000]), 3000)
    const each = (values, action) => Promise.all(values.map((value, index) => action.callAsync([value, index])))
    t.equal(await start(jit, { each })[0].callAsync('weigh', [[5, 6, 7]]), 20)
  })

  t.test(`externs take and give what calls do with jit ${jit}`, async (t) => {
    const script = compile(`
      enum Side { Left, Right }
      class Point { double x; string[] tags; Side side; byte[2] pair }
      class Box { int n }
      extern Point move(Point point, const double[]& by, named char mark := 'é')
      extern Point[] spread(Side side, int... counts)
      extern long[2] widen(const int& n)
      extern Box@ echo(Box@ box)
      string run() {
          const moved := move(by: {0.5}, point: Point(x: 1.0, tags: {"a"}, side: Side.Right, pair: {1, -1}))
          const all := spread(Side.Left, 1, 2)
          return "\\(moved) \\(all.size()) \\(all[1].tags[0].size()) \\(widen(3)) \\(echo(new Box(n: 4)).n)"
      }`)
    const externs = {
      move: (point, [by], mark) => ({ ...point, x: point.x + by, tags: [...point.tags, mark] }),
      spread: (side, counts) =>
        counts.map((count) => ({ x: 0, tags: ['x'.repeat(20_000 * count)], side, pair: [0, 0] })),
      widen: (n) => [n, 2n ** 40n],
      echo: (box) => box,
    }
    const expected = 'Point(x: 1.5, tags: {a, é}, side: Right, pair: {1, -1}) 2 40000 {3, 1099511627776} 4'
    t.equal(script.instantiate({ jit, externs }).call('run'), expected)
    const waiting = Object.fromEntries(
      Object.entries(externs).map(([name, plain]) => [name, async (...all) => plain(...all)]),
    )
    t.equal(await script.instantiate({ jit, externs: waiting }).callAsync('run'), expected)
    t.throws(() => script.instantiate({ jit, externs: { ...externs, widen: () => [1, 'two'] } }).call('run'), {
      name: 'TypeError',
      message: "'widen' must return long[2], but its result[1] must be an integer",
    })
    t.match(
      script.externs.find(({ name }) => name === 'move'),
      { result: 'Point', parameters: { length: 3, 1: { type: 'double[]' } } },
    )
  })
}

t.test('optimised code sees what externs read and write', async (t) => {
  const script = compile(`
    class Pair { int a, b }
    extern Pair swapped(Pair pair)
    extern int peek(const int& n)
    #reentrant extern void poke()
    int[] cells := {1, 2, 3}
    Pair@ shared := new Pair(a: 1, b: 2)
    void change() { cells := {cells[0] + 1}; shared := new Pair(a: shared.a + 1, b: 0) }
    int swaps() {
        var pair := Pair(a: 1, b: 2)
        var total := 0
        for i : 1 .. 3 { pair.a := i; pair := swapped(pair); total := total * 10 + pair.b + peek(i) }
        return total
    }
    int pokes() {
        var total := 0
        foreach cell : cells { poke(); total += cell * 100 + cells[0] * 10 + shared.a + cells.size() }
        return total
    }`).instantiate({
    externs: { swapped: ({ a, b }) => ({ a: b, b: a }), peek: (n) => n, poke: () => script.call('change') },
  })
  t.equal(script.call('swaps'), 246)
  t.equal(script.call('pokes'), 600 + 90 + 9 + 3)
})

t.test('handles know interfaces, places, generators and cycles', async (t) => {
  const script = compile(`
    interface Target { int hit(int amount := 1); int kill() { return hit(amount: 100) } }
    class Guard : Target {
        int health
        int[] cells := {7, 8}
        Guard@ self
        int hit(int amount) { health -= amount; return health }
        int& cell(int index) { return cells[index] }
        Generator<int> all() { yield health; yield cells[0] }
    }
    Guard@ guard() { var made := new Guard(); made.self := made; return made }
    Target@ aim(Target@ target) { return target }
    int sweep() { return System.collectCycles() }`).instantiate()
  const guard = script.call('guard')
  const target = script.call('aim', [guard])
  t.same([guard.call('hit'), target.call('kill'), guard.call('cell', { index: 1 })], [-1, -101, 8])
  const all = guard.call('all')
  t.same(
    [1, 2, 3].map(() => all.call('next')),
    [-101, 7, null],
  )
  t.equal(script.call('sweep'), 0, 'a handle keeps a cycle')
  for (const handle of [guard, target, all]) handle.dispose()
  t.equal(script.call('sweep'), 1)
})

t.test('a whole program can be called back', async (t) => {
  let output = ''
  const whole = compile('#reentrant extern void times(int count, proc<void(int)> action)\ntimes(3, n => print(n))')
  const times = (count, action) => Array.from({ length: count }, (_, index) => action(index))
  t.same([whole.run({ externs: { times }, stdout: (text) => (output += text) }), output], [0, '0\n1\n2\n'])
  t.match(whole.externs, [{ reentrant: true }])
  t.same(check('#reentrant extern void f()'), [])
})

t.test('a host that uses no handles need not supply what only they reach', async (t) => {
  const compiled = compile(`
    extern int base()
    extern void closed()
    extern int fancy()
    extern int constructor()
    extern int later()
    class Plain { int size() { return base() } }
    class Fancy : Plain { int size() { return fancy() }; int other() { return constructor() }; release { closed() } }
    int sizeOf(Plain@ plain) { return plain.size() }
    Fancy@ make() { return new Fancy() }
    proc<int()> deferred() { return () => later() }
    int count(int[] numbers) { return 1 }
    int count(Plain@[] plains) { return 2 }
    int plain() { proc<int()> one := () => 1; return sizeOf(new Plain()) + one() }`)
  const externs = { base: () => 6 }
  for (const program of [compiled, load(compiled.save())]) {
    t.throws(() => program.instantiate(), { name: 'LinkError', missing: { length: 1, 0: 'base' } })
    t.equal(program.run({ externs }), 0)
    const script = program.instantiate({ externs })
    t.same([script.call('plain'), script.call('count', [[]])], [7, 1])
    t.throws(() => script.call('make').call('other'), { name: 'LinkError', missing: ['constructor'] })
    t.equal(program.instantiate({ externs: { ...externs, later: () => 8 } }).call('deferred')(), 8)
  }
  const cwd = scratchFolder({ 'kept.xxb': compile('extern void f()\nvoid g(int@ n) { f() }\nprint(1)').save() })
  t.same(xxvm(['run', 'kept.xxb'], { cwd }), { status: 0, stdout: '1\n', stderr: '' })
})

t.test('an overload with a handle serves only if no other fits', async (t) => {
  const script = compile(`
    class Box { int size }
    string take(double amount) { return "value" }
    string take(int amount, Box@ box := null) { return "handle" }
    double give(double amount) { return amount }
    Box@ give(int size) { return new Box(size) }`).instantiate()
  t.same([script.call('take', [1]), script.call('take', [1, null]), script.call('give', [2])], ['value', 'handle', 2])
})
