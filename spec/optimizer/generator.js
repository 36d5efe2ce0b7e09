// Small programs that aim at the passes: loops over arrays that alias, are shared or are pinned; counters near the
// limits of their type; cursors over lists whose nodes say when they end; and faults in the middle of loops.
import { seededRandom } from '../support/random.js'

const PRELUDE = `
class Node {
    int value
    Node@ next
    release { note(value) }
    int bump(int by) { value += by; return value }
}
class Heavy : Node { int extra; int bump(int by) { extra += by; return extra + value } }
class Pair { int x, y; byte small; Pair plus(Pair other) { return Pair(x + other.y, y - other.x, small) } }
class Bag { int[] items; int count; void put(int at, int value) { items[at] := value; count++ } }
int sum, fuel := 150
int[] shared := {3, 1, 4, 1, 5, 2}
int[] saved := {0, 0, 0, 0, 0, 0}
Node@ head := chain(4)
void note(int value) { sum := sum * 31 + value }
Node@ chain(int count) {
    if count <= 0 { return null }
    if count % 3 = 0 { return new Heavy(value: count, next: chain(count - 1)) }
    return new Node(value: count, next: chain(count - 1))
}
int total(int[] items) { int all; foreach item : items { all := all * 3 + item }; return all }
int risky(int value) { if value % 5 = 0 { throw new Error() }; return value + 1 }
void poke(int[]& items, int value) { if items.size() > 1 { items[1] := value } }
#noinline void snapshot(int[] items) { saved := items }
#noinline void dropSecond() { if valid head and valid head.next { head.next := head.next.next } }
int find(int[] items, int value) { for i : 0 ..< items.size() { if items[i] = value { return i } }; return -1 }
`

const ARRAYS = ['a', 'b', 'own', 'other', 'shared', 'saved', 'bag.items', 'rows[0]', 'rows[1]']
const SCALARS = ['u', 'v', 'r', 'sum', 'pair.x', 'pair.y', 'bag.count', 'fixed[1]']
const NODES = ['head', 'node', 'spare']
const EDGES = ['int.max', 'int.max - 2', 'int.min', 'int.min + 2', '-1', '255', '-128']

export function generateProgram(seed) {
  const { below, pick } = seededRandom(seed)
  const run = (choices) => pick(choices)()
  // Each program keeps to a few names, so that its statements meet.
  const few = (names) => Array.from({ length: 2 + below(3) }, () => pick(names))
  const [arrays, scalars] = [few(ARRAYS), few(SCALARS)]
  const counters = []
  let names = 0

  const counter = () => (counters.length > 0 && below(5) > 0 ? pick(counters) : `(${pick(scalars)} & 3)`)
  const index = () =>
    run([
      counter,
      counter,
      counter,
      () => `${below(4)}`,
      () => `n`,
      () => `${counter()} ${pick(['+ 1', '% 3', '/ 2', '& 3'])}`,
    ])
  const element = () => `${below(8) > 0 ? pick(arrays) : 'fixed'}[${below(60) > 0 ? index() : `${counter()} - 1`}]`
  const leaf = () =>
    run([counter, element, element, () => pick(scalars), () => `${pick(arrays)}.size()`, () => `(n + ${below(4)})`])
  const number = (depth = 2) =>
    depth === 0
      ? leaf()
      : run([
          leaf,
          leaf,
          () => `(${number(depth - 1)} ${pick(['+', '-', '*', '&', '|', '^'])} ${number(depth - 1)})`,
          () => `(${number(depth - 1)} ${pick(['+', '-', '/', '%', '>>', '<<', '&'])} ${1 + below(8)})`,
          () => `(${number(depth - 1)} ${pick(['+', '-'])} (${pick(EDGES)}))`,
          () => `(${number(depth - 1)} ${pick(['/', '%'])} ${pick(['n', 'n', '(n + 1)', `(${leaf()} | 1)`])})`,
          () => `(${condition(depth - 1)} ? ${pick(['1 : 0', '0 : 1', `${leaf()} : ${leaf()}`])})`,
          () => `(int) (${pick(['byte', 'ubyte', 'short', 'uint', 'long'])}) ${leaf()}`,
          () => `${pick([`find(${pick(arrays)}, ${leaf()})`, `total(${pick(arrays)})`, '(int) pair.small'])}`,
        ])
  const condition = (depth = 1) =>
    run([
      () =>
        `${number(depth)} ${pick(['<', '<=', '>', '>=', '=', '!='])} ${pick([number(depth), below(4), pick(EDGES)])}`,
      () =>
        `${counter()} ${pick(['<', '<=', '>', '!='])} ${pick([counter(), 'n', `${pick(arrays)}.size()`, below(4)])}`,
      () => `(uint) ${leaf()} < (uint) ${leaf()}`,
      () => `${leaf()} % ${pick([2, 4])} = 0`,
      () =>
        depth > 0 ? `(${condition(depth - 1)} ${pick(['and', 'or', 'and not'])} (${condition(depth - 1)}))` : 'n > 1',
    ])

  const withNode = (write) => {
    const node = pick(NODES)
    return below(12) > 0 ? `if valid ${node} { ${write(node)} }` : write(node)
  }
  const change = () =>
    run([
      () => `${element()} ${pick([':=', '+=', '^='])} ${number()}`,
      () => `${element()} := ${number(1)}`,
      () => `${pick(scalars)} ${pick([':=', '+=', '-='])} ${number()}`,
      () => `note(${number()})`,
      () => `${pick(['u', 'v'])} := ${pick([0, 1, 2, 'u', 'v', counter()])}`,
      () => `u, v := v, ${pick(['u', 'u + v', counter()])}`,
      () => run(RARE),
      () => run(RARE),
    ])
  const RARE = [
    () => `${pick(arrays)} := ${pick(ARRAYS)}`,
    () => `${pick(ARRAYS)} := ${pick(arrays)}`,
    () => `own, other := other, own`,
    () => `${pick(arrays)}.append(${leaf()})`,
    () => `if ${pick(arrays)}.size() > 5 { note(${pick(arrays)}.pop()) }`,
    () => `poke(${pick(arrays)}, ${leaf()})`,
    () => `snapshot(${pick(arrays)})`,
    () => `bag.put(${index()}, ${leaf()})`,
    () => `if n > 0 { var kept := ${pick([...arrays, 'rows', 'bag'])}; ${change()}; note("\\(kept)".size()) }`,
    () => `if n > 0 { var kept := ${pick(arrays)}; ${change()}; note(total(kept)) }`,
    () => `pair := ${pick(['pair.plus(pair)', `Pair(pair.y, ${leaf()}, (byte) ${leaf()})`])}`,
    () => `try { u := risky(${leaf()}); ${change()} } catch Error error { note(7) }`,
    () => `${pick(NODES)} := ${pick([...NODES, 'chain(3)', 'null'])}`,
    () => withNode((node) => `note(${node}.${pick(['value', `bump(${leaf()})`])})`),
    () => withNode((node) => `${pick(NODES)} := ${node}.next`),
    () => withNode((node) => `if ${node} is Heavy { note(((Heavy@) ${node}).extra) }`),
    () => 'dropSecond()',
    () => `text += ${pick(['"ab"', `"\\(${leaf()})"`, 'text.slice(0, 1)'])}`,
  ]

  const body = (depth, name) => {
    if (name) counters.push(name)
    const statements = Array.from({ length: 1 + below(3) }, () => statement(depth - 1, true))
    if (name) counters.pop()
    return statements.join('\n')
  }
  const loop = (depth) => {
    const name = `i${names++}`
    const bound = () => pick(['n', 'n', below(5), `${pick(arrays)}.size() - ${1 + below(2)}`])
    const spend = 'if fuel <= 0 { break }; fuel--'
    const edge = pick(['int.max - 3 + n .. int.max', 'int.min + n .. int.min -> -1', 'int.max - 4 .. int.max - n -> 2'])
    return run([
      () => `for ${name} : ${pick([0, 0, 1, counter()])} ${pick(['..', '..<'])} ${bound()} {\n${body(depth, name)}\n}`,
      () => `for ${name} : 0 ..< ${pick(arrays)}.size() {\n${spend}\n${body(depth, name)}\n}`,
      () => `for ${name} : ${bound()} .. 0 -> -${1 + below(2)} {\n${body(depth, name)}\n}`,
      () =>
        `for ${name} : ${edge} {\nnote(${name} ${pick(['% 4', '/ 2', '+ 1 > 0 ? 1 : 2', '< 0 ? 3 : 4'])})\n${body(depth)}\n}`,
      () =>
        `for int ${name} := ${pick([0, 1, 'n', 'int.max - n'])}; ${name} ${pick(['<', '<=', '!='])} ${pick([bound(), 'int.max'])}; ${name} += ${1 + below(2)} {\n` +
        `${spend}\nnote(${name} / 2)\nif ${name} < 0 or ${name} > 4 { continue }\n${body(depth, name)}\n}`,
      () =>
        `v := 0\nforever {\n${spend}\n${body(depth)}\nif ${condition()} { break }\nv := ${pick([1, 'u'])}\n}\nnote(v)`,
      () => `foreach ${name} : ${pick(arrays)} {\n${spend}\nnote(${name})\n${body(depth)}\n}`,
      () => `foreach var& ${name} : ${pick(arrays)} {\n${spend}\n${name} += ${leaf()}\n${body(depth)}\n}`,
      () =>
        `var ${name} := ${pick(NODES)}\nNode@ ${name}Before\nwhile valid ${name} {\nnote(${name}.value)\n` +
        `${below(2) ? `if ${condition()} { break }` : `if n > 0 { ${change()} }`}\n${pick(['', `${name}Before := ${name}`])}\n` +
        `${name} := ${name}.next\n}\n${pick(['', `${pick(NODES)} := ${name}`, `${pick(NODES)} := ${name}Before`])}`,
    ])
  }
  const statement = (depth, inLoop) =>
    run([
      change,
      change,
      () => `if ${condition()} { ${change()} }${below(3) ? '' : ` else { ${change()} }`}`,
      () => (inLoop && below(2) ? `if ${condition()} { ${pick(['break', 'continue', 'return u'])} }` : change()),
      () => (depth > 0 ? loop(depth) : change()),
    ])

  const statements = Array.from({ length: 2 + below(3) }, () => (below(4) > 0 ? loop(2) : statement(1, false)))
  const call = () =>
    `print(work(${pick(['first', 'shared'])}, ${pick(['first', 'second', 'shared'])}, ${pick(['third', 'sum'])}, ${pick([1, 2, 3, 3, 0, 7])}, head))`
  return `${PRELUDE}
${pick(['', '#noinline '])}int work(int[]& a, int[]& b, int& r, int n, Node@ node) {
int u := n, v := 2
int[6] fixed
var own := int[](size: 6)
var other := ${pick(['own', 'a', 'int[](size: 5, fill: 2)'])}
int[][] rows := {${pick(['a', 'own'])}, ${pick(['a', 'b', '{1, 2, 3, 4, 5, 6}'])}}
var bag := Bag(items: ${pick(['b', 'int[](size: 6)'])})
var spare := ${pick(['node', 'chain(3)'])}
var text := "x"
Pair pair
${statements.join('\n')}
note(total(own) + total(other) * 3 + total(rows[0]) * 5 + total(rows[1]) * 7 + total(bag.items) + fixed[1] + text.size())
return u + v * 3 + pair.x + pair.y + bag.count
}
int[] first := {1, 2, 3, 4, 5, 6}
int[] second := ${pick(['first', '{6, 5, 4, 3, 2, 1, 0}'])}
int third
${call()}
${call()}
print(sum, third, total(first), total(second), total(shared), total(saved))
`
}
