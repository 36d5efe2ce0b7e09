// Each case states what a pass must remove or keep. All of them also have to behave as they do with no passes.
import t from 'tap'
import { innerLoopsOf, instructionsOf, modulesOf, procedureNamed, run } from './support.js'

/** Optimises a program with a procedure `work`, and checks that it prints `output` before and after. */
function optimized(t, source, output, options) {
  const moduleWith = modulesOf(source)
  const module = moduleWith({ target: 'vm', everything: true, ...options })
  const result = run(module)
  t.strictSame(result, run(moduleWith()), 'it behaves as it did')
  t.equal(result.stdout, output)
  const work = procedureNamed(module, 'work')
  return { module, result, work, all: work && instructionsOf(work), loops: work && innerLoopsOf(work) }
}

const only = (instructions, ...ops) => instructions.filter(({ op }) => ops.includes(op))
const checked = (instructions) => only(instructions, 'element').filter(({ limit }) => limit !== undefined)
const callees = (instructions) => only(instructions, 'call').map(({ callee }) => callee.name)
const COUNTS = ['retain', 'release', 'share', 'pin', 'unpin']

const CALLS = `
  int small(int x, int by := 2) { return x * by }
  #noinline int kept(int x) { return x }
  #noinline int work(int n) {
    int total
    for i : 0 ..< n { total += small(i) + kept(i) }
    return total
  }
  print(work(4))`

t.test('inlining records the call, honours #noinline, and drops what is no longer called', async (t) => {
  const { module, work, all } = optimized(t, CALLS, '18\n')
  t.strictSame(callees(all), ['kept'])
  t.notOk(procedureNamed(module, 'small'))
  t.match(work.inlinedCalls, [{ callee: 'small', site: { line: 6 }, map: { defaulted: [{ label: 'by', slot: 1 }] } }])
})

t.test("`inline: false` keeps the program's own calls", async (t) => {
  t.strictSame(callees(optimized(t, CALLS, '18\n', { inline: false }).all), ['small', 'kept'])
})

t.test('code that runs once is left alone, unless it calls an #inline procedure', async (t) => {
  const source = (attribute) => `${attribute} int twice(int x) { return x + x }\nprint(twice(4))`
  t.ok(procedureNamed(modulesOf(source(''))({ target: 'vm' }), 'twice'))
  t.notOk(procedureNamed(modulesOf(source('#inline'))({ target: 'vm' }), 'twice'))
})

t.test('a fault in inlined code keeps its line and its call stack', async (t) => {
  const source = `int inner(int[] a, int i) { return a[i] }
    int outer(int[] a, int i) { return inner(a, i + 1) }
    #noinline void work(int[] a) { for i : 0 ..< a.size() { print(outer(a, i)) } }
    work({1, 2})`
  const { result, all } = optimized(t, source, '2\n')
  t.notOk(callees(all).includes('outer'))
  t.match(result.stderr, /^test.xx:1: runtime error: index out of range[^]*inner[^]*outer[^]*work/)
})

t.test('constants fold and common subexpressions are computed once', async (t) => {
  const source = `#noinline int work(int a, int b) {
      int six := 2
      six *= 3
      if six > 7 { return a / 0 }
      return (a * b + six) ^ (a * b)
    }
    print(work(3, 5))`
  const { work, all } = optimized(t, source, '26\n')
  t.equal(work.blocks.length, 1)
  t.strictSame(
    all.map(({ operator }) => operator),
    ['multiply', 'add', 'xor'],
  )
})

t.test('value objects live in registers', async (t) => {
  const source = `class Vector {
      double x, y
      Vector operator+(Vector other) { return Vector(x + other.x, y + other.y) }
    }
    #noinline double work(int n) {
      Vector sum
      for i : 0 ..< n { sum := sum + Vector(i, 1.0) }
      return sum.x * sum.y
    }
    print(work(4))`
  const { work, all } = optimized(t, source, '24.0\n')
  t.strictSame([work.slots, only(all, 'load', 'store', 'copyMemory', 'call')], [[], []])
})

t.test('a store through one reference is seen through another', async (t) => {
  const source = `#noinline int work(int& a, int& b) {
      a := 1
      b := 2
      return a * 10 + b
    }
    int x, y
    print(work(x, y), work(x, x))`
  t.equal(only(optimized(t, source, '12 22\n').all, 'load').length, 1)
})

t.test('virtual calls and closures with few targets become direct', async (t) => {
  const source = `class Shape { int sides() }
    class Square : Shape { int sides() { return 4 } }
    class Triangle : Shape { int sides() { return 3 } }
    #noinline int work(Shape@[] shapes, proc<int(int)> scale) {
      int total
      foreach shape : shapes { total += scale(shape.sides()) }
      return total
    }
    print(work({new Square(), new Triangle()}, x => x * 10))`
  t.strictSame(only(optimized(t, source, '70\n').all, 'call', 'callTable'), [])
})

t.test('bounds checks go where the counter is known to be inside', async (t) => {
  const loopOver = (range, index) => `#noinline int work(int[] a) {
      int total
      for i : ${range} { total += a[${index}] }
      return total
    }
    print(work({1, 2, 4}))`
  t.strictSame(checked(optimized(t, loopOver('0 ..< a.size()', 'i'), '7\n').all), [])
  t.strictSame(checked(optimized(t, loopOver('1 .. a.size()', 'i - 1'), '7\n').all), [])
  t.strictSame(checked(optimized(t, loopOver('a.size() - 1 .. 0 -> -1', 'i'), '7\n').all), [])
  t.match(optimized(t, loopOver('0 .. a.size()', 'i'), '').result.stderr, 'index 3, size 3')
  t.match(optimized(t, loopOver('0 ..< a.size()', 'i - 1'), '').result.stderr, 'index -1, size 3')
})

t.test('a counter that wraps is not taken to be positive', async (t) => {
  const source = `#noinline void work(int last) {
      for int i := int.max - 1; i <= last; i++ {
        print(i / 2, i < 0)
        if i < 0 { break }
      }
    }
    work(int.max)`
  optimized(t, source, '1073741823 false\n1073741823 false\n-1073741824 true\n')
})

t.test(
  'the quick copy of a loop neither loads its array nor tests it, and the general copy keeps values apart',
  async (t) => {
    const source = `int[] items := {1, -2, 3}
    #noinline void work() { for i : 0 ..< items.size() { if items[i] < 0 { items[i] := 0 } } }
    const before := items
    work()
    work()
    print(before, items)`
    const { loops } = optimized(t, source, '{1, -2, 3} {1, 0, 3}\n')
    const [quick, general] = loops.sort((a, b) => a.length - b.length)
    t.strictSame(only(quick, 'unique', 'readHeader'), [])
    t.strictSame(
      only(quick, 'load').map(({ target }) => target.type),
      ['i32'],
    )
    t.equal(only(general, 'unique').length, 1)
  },
)

t.test('a check that is the same in every round fails only when the program gets to it', async (t) => {
  const source = `class Box { int value }
    #noinline void work(Box@ box, int divisor) {
      for i : 0 ..< 20 {
        if i = 0 { Console.write("first") }
        if i = 9 { print(box.value / divisor) }
      }
    }
    work(null, 0)`
  t.match(optimized(t, source, 'first').result.stderr, 'test.xx:5: runtime error: null pointer')
})

const LIST = `class Node {
    int value
    Node@ next
    release { print("end", value) }
    int sum() { return valid next ? value + next.sum() : value }
  }`

t.test('a cursor that walks a list is borrowed', async (t) => {
  const source = `${LIST}
    #noinline int work(Node@ first) {
      int total
      for var node := first; valid node; node := node.next { total += node.value }
      return total
    }
    print(work(new Node(1, new Node(2))))`
  t.strictSame(only(optimized(t, source, '3\nend 1\nend 2\n').all, ...COUNTS), [])
})

t.test('a cursor that is the only owner still ends each node as it leaves it', async (t) => {
  const source = `${LIST}
    #noinline void work() {
      for Node@ node := new Node(1, new Node(2)); valid node; node := node.next { print("at", node.value) }
    }
    work()`
  optimized(t, source, 'at 1\nend 1\nat 2\nend 2\n')
})

t.test('a count stays where something in between may let the object go', async (t) => {
  const source = `${LIST}
    Node@ head := new Node(1)
    #noinline void drop() { head := null }
    #noinline void work() {
      var held := head
      drop()
      print(held.value)
    }
    work()`
  t.ok(only(optimized(t, source, '1\nend 1\n').all, 'retain').some(({ block }) => block.kind === 'register'))
})

t.test('an error that an inlined call throws goes straight to its catch', async (t) => {
  const source = `int half(int x) {
      if x % 2 != 0 { throw new Error() }
      return x / 2
    }
    #noinline int work(int n) {
      int total
      for i : 0 ..< n { try { total += half(i) } catch Error error { total += 100 } }
      return total
    }
    print(work(5))`
  const { module, all } = optimized(t, source, '203\n')
  t.strictSame(
    only(all, 'load').filter(({ address }) => address.root === module.pendingError),
    [],
  )
})

t.test('a key that is read and then written is hashed once', async (t) => {
  const source = `#noinline void work(Map<string, int>& counts, string[] words) {
      foreach word : words { counts[word] := counts.get(word, fallback: 0) + 1 }
    }
    Map<string, int> counts
    work(counts, {"a", "b", "a"})
    print(counts)`
  t.equal(
    only(optimized(t, source, '{a: 2, b: 1}\n').all, 'primitive').filter(({ name }) => name === 'hashBytes').length,
    1,
  )
})

t.test('a temporary object is not allocated, unless its end can be seen', async (t) => {
  const source = (release) => `class Point { int x, y; ${release} }
    #noinline int work(int n) {
      int total
      for i : 0 ..< n { var point := new Point(i, 2); total += point.x * point.y }
      return total
    }
    print(work(3))`
  t.strictSame(only(optimized(t, source(''), '6\n').all, 'allocate'), [])
  t.match(optimized(t, source('release { assert(x < 2) }'), '').result.stderr, 'assertion failed')
})

t.test('what a loop sets for its next round is not seen after it', async (t) => {
  const source = `#noinline int work(int[] a) {
      int at
      forever {
        if a[at] = 0 { return at }
        at := 1
      }
    }
    print(work({0}), work({1, 0}))`
  optimized(t, source, '0 1\n')
})

t.test('a short inner loop with a constant count is written out', async (t) => {
  const source = `#noinline int work(int n) {
      int total
      for i : 0 ..< n { for step : -1 .. 1 { total := total * 3 + i * step } }
      return total
    }
    print(work(3))`
  const { work } = optimized(t, source, '-232\n')
  t.equal(work.blocks.filter(({ terminator }) => terminator.op === 'branch').length, 2)
})

t.test('long chains of calls and of tests need no deep stack', async (t) => {
  const lines = (write) => Array.from({ length: 3000 }, (_, index) => write(index))
  const source = `${lines((index) => `int f${index}(int x) { return f${index + 1}(x) + 1 }`).join('\n')}
    int f3000(int x) {
      ${lines((index) => `if x = ${index} { x *= 2 }`).join(' else ')}
      return x
    }
    for i : 2999 .. 3000 { print(f0(i)) }`
  t.equal(run(modulesOf(source)({ target: 'vm' })).stdout, '8998\n6000\n')
})

const WALKS = `
  Generator<byte> counted(int count) { for i : 250 ..< count { yield (byte) i } }
  Generator<byte> kept
  #noinline int work(int n) {
    int total
    const source := counted(n)
    SHARE
    foreach value : source { total += value; STEP }
    return total
  }
  #noinline void skip() { kept.next() }
  print(work(260))`

t.test('a generator that only its loop can reach runs in registers', async (t) => {
  const { all } = optimized(t, WALKS.replace('SHARE', '').replace('STEP', ''), '-15\n')
  t.strictSame(only(all, 'load', 'switch'), [])
})

t.test('a generator that other code can reach stays in its box', async (t) => {
  optimized(t, WALKS.replace('SHARE', 'kept := source').replace('STEP', 'skip()'), '-10\n')
})

t.test('a generator that another one walks runs in registers too', async (t) => {
  const source = `Generator<int> counted(int count) { for i : 0 ..< count { yield i } }
    Generator<int> odd(Generator<int> source) { foreach value : source { if value % 2 = 1 { yield value } } }
    #noinline int work(int n) {
      int total
      foreach value : odd(counted(n)) { total += value }
      return total
    }
    print(work(10))`
  t.strictSame(only(optimized(t, source, '25\n').all, 'load', 'switch', 'call', 'callTable'), [])
})

t.test('the rows of a matrix leave its inner loop', async (t) => {
  const source = `#noinline void work(double[][]& c, double[][] b, double f) {
      for i : 0 ..< c.size() { for j : 0 ..< b.size() { c[i][j] += f * b[i][j] } }
    }
    var c := double[][](size: 2, fill: {1.0, 2.0})
    work(c, c, 2.0)
    print(c)`
  const { loops } = optimized(t, source, '{{3.0, 6.0}, {3.0, 6.0}}\n')
  const isQuick = (loop) => only(loop, 'unique').length === 0 && only(loop, 'load').length === 2
  t.ok(loops.some(isQuick))
})

t.test('moving a node from one list to another counts nothing', async (t) => {
  const source = `class Node { int value; Node@ next }
    #noinline void work(Lists& lists, int from, int to) {
      var node := lists.heads[from]
      lists.heads[from] := node.next
      node.next := lists.heads[to]
      lists.heads[to] := node
    }
    class Lists { Node@[] heads := {new Node(1, new Node(2)), new Node(3)} }
    Lists lists
    work(lists, 0, 1)
    const kept := lists.heads
    work(lists, 1, 1)
    print(lists.heads[0].value, lists.heads[1].value, lists.heads[1].next.value, kept[1].value)`
  t.equal(only(optimized(t, source, '2 1 3 1\n').all, ...COUNTS).length, 0)
})

t.test('a closure that is inlined, and a slice of one byte that is only compared, are never made', async (t) => {
  const source = `class Tally { int vowels }
    void each(string text, proc<void(int)> visit) { for i : 0 ..< text.size() { visit(i) } }
    #noinline void work(string text, Tally@ tally) {
      each(text, i => { if text.slice(i, i + 1) = "a" { tally.vowels++ } })
    }
    const tally := new Tally()
    work("banana", tally)
    print(tally.vowels)`
  t.equal(only(optimized(t, source, '3\n').all, 'allocate', 'primitive').length, 0)
})
