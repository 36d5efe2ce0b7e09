// Each program has one mistake. Its help must say the right thing, and each fix must leave a program with no mistake.
import t from 'tap'
import { diagnosticsOf, fixesOf } from './fixes.js'

const NUMBERS = 'int[] numbers := {2, 1}; '
const PETS = 'class Pet {}; class Dog : Pet {}; Pet@ pet := new Dog(); '

const FIXED = [
  ['print(sqrt(2.0))', 'Math.sqrt(2.0)'],
  ['print(max(1, 2))', 'Math.max(1, 2)'],
  ['int? none := None', ':= null'],
  ['print(True)', '(true)'],
  ['Dict<string, int> ages', 'Map<string'],
  ['boolean done', 'bool done'],
  ['let total = 5', 'var total := 5'],
  ['val total := 5', 'const total := 5'],
  ['total := 5; print(total)', 'var total := 5'],
  ['int total; print(totl)', 'print(total)'],
  [`${NUMBERS}if 1 in numbers {}`, 'if numbers.contains(1) {}'],
  [`${NUMBERS}print(1 + 1 not in numbers and true)`, '(not numbers.contains(1 + 1) and true)'],
  ['abstract class Shape { int area() }', /^class Shape/],
  ["print(1'000'000)", '1_000_000'],
  ['enum Colour { Red }; print(Red)', '(Colour.Red)'],
  [`${PETS}print(not pet is Dog)`, 'not (pet is Dog)'],
  ['int[]? numbers; print(numbers?[0])', 'numbers?.[0]'],
  ['print({1}.map(n => {n, n}))', '=> ({n, n})'],
  ['print(1 === 1)', '(1 = 1)'],
  ['print(true && false)', 'true and false'],
  ['class Cell { int held; int get() { return self.held } }', 'this.held'],
  [`${NUMBERS}print(numbers.length)`, 'numbers.size()'],
  [`${NUMBERS}numbers.push(3)`, 'numbers.append(3)'],
  ['print("a".toUpperCase())', 'toUpper()'],
  [`${NUMBERS}numbers.sort((a, b) => a - b)`, '=> a < b'],
  [`${NUMBERS}numbers.sort(by: (a, b) => { return (b) - (a) })`, '(b) < (a)'],
  ['print({1.5}.reduce(0, (a, b) => a + b))', 'reduce(0.0,'],
  ['long[] sizes; print(sizes.reduce(0, (a, b) => a + b))', 'reduce((long) 0,'],

  [`${NUMBERS}numbers.sorted()`, 'numbers.sort()'],
  [`${NUMBERS}numbers.sorted(key: n => -n)`, 'numbers.sort(key:'],
  ['var word := " a"; word.trim()', 'word := word.trim()'],
  [`${NUMBERS}foreach number : numbers { number++ }`, 'var& number'],
  ['bool done; proc<void()> click := () => done = true', '{ done := true }'],
  ['switch 1 { case 1: case 2: print(2) }', 'case 1, 2:'],
  ['enum Side { Left, Right }; switch Side.Left { case Side.Left: print(1) }', 'default: break'],
  ['enum Size { Large := 1, Small := 0, Huge }', 'Huge := 2'],
  ['print(0755)', '0o755'],
  [String.raw`print("\033[H")`, String.raw`"\x1b[H"`],
  ['int count; print("${count}")', String.raw`"\(count)"`],
  ['for i : 10 .. 1 {}', '1 -> -1'],
  ['ubyte[2] bytes; print(bytes.sum())', 'reduce(0,'],
]

for (const [source, wanted] of FIXED) {
  t.test(source, async (t) => {
    const found = diagnosticsOf(source)
    t.equal(found.length, 1)
    const fixes = fixesOf(found[0])
    t.match(fixes[0]?.text, wanted)
    for (const { text } of fixes)
      t.strictSame(
        diagnosticsOf(text).map(({ message }) => message),
        [],
        text,
      )
  })
}

const NESTED = `${'Box<'.repeat(30)}int${'>'.repeat(30)}`

/** The program, what its report says, and what it must not. */
const WORDED = [
  ['List<int> items', /int\[\] items/, /did you mean/],
  ['print(mux)', /unknown name/, /did you mean/],
  ['string name := null', /'string\?'/, /text/],
  ['print(2 ** 3)', /Math\.pow/],
  [`${NUMBERS}numbers.sort((a, b) => "a".compare("b"))`, /< 0/, /!= 0/],
  [`${NUMBERS}print(numbers.filter(n => n % 2))`, /!= 0/],
  [`${NUMBERS}numbers.reversed().pop()`, /'pop' is called on/, /self/],
  ['class Cell { init(int held) {} }; var cells := Cell[](size: 3)', /'Cell\[\]\(size: 3\)'/, /initialArray/],
  ['Map<string, int> ages; print(ages.get())', /fallback := V\(\)/, /initialValue/],
  ['class Error {}; throw new Error()', /Error@ \(the library's\), not Error@ \(from fixed\.xx:1\)/],
  [`class Box<pattern T> { T held }; ${NESTED} box; int number := box`, /not (Box<){10,20}\w*…>$/m],
]

t.test('reports say what helps, and no more', async (t) => {
  for (const [source, wanted, unwanted = /^$/] of WORDED) {
    const parts = diagnosticsOf(source).flatMap((each) => [each, ...(each.notes ?? []), ...(each.help ?? [])])
    const report = parts.map(({ message }) => message).join('\n')
    t.match(report, wanted)
    t.notMatch(report, unwanted)
  }
})
