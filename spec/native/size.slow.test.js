// Generated code of sizes that no person writes. A C++ compiler's time can grow with the square of a function's length.
import t from 'tap'
import { needing } from '../support/tools.js'
import { printed, SILENT_SUCCESS, workspace } from './support.js'

const list = (count, item, separator) => Array.from({ length: count }, (_, index) => item(index)).join(separator)

const PROGRAM = `
long sum(long x) { return ${list(10_000, (n) => `x * ${n}`, ' + ')} }
string choose(int x) {
    ${list(2000, (n) => `if x = ${n} { return "case ${n}" }`, ' else ')}
    return "none"
}
int locals(int v0) {
${list(5000, (n) => `    int v${n + 1} := v${n} * 3 + ${n}`, '\n')}
    return v5000
}
#noinline int parameters(${list(255, (n) => `int p${n}`, ', ')}) { return ${list(255, (n) => `p${n}`, ' + ')} }
const table := {${list(100_000, (n) => n * 7, ', ')}}
void main(int one) {
    print(sum(one), choose(1998 + one), locals(one), parameters(${list(255, (n) => `one + ${n}`, ', ')}), table[99_998 + one])
}
`

t.test('huge procedures and literals build', needing('g++'), async (t) => {
  let local = 1
  for (let n = 0; n < 5000; n++) local = (Math.imul(local, 3) + n) | 0
  const space = workspace({ 'huge.xx': PROGRAM })
  t.same(space.build(['huge.xx']), SILENT_SUCCESS)
  t.same(space.run('./huge', ['1']), printed(`49995000 case 1999 ${local} 32640 699993\n`))
})

const STEPS = [
  (n) => `cells[(value + ${n}) & 7] += value`,
  (n) => `for i : 0 .. value & 3 { value := value * 31 + cells[i] + ${n} }`,
  (n) => `if (value & 1023) = ${n} { text += "${n} "; continue }`,
  (n) => `if (value & 32767) = ${n} { return text + wander(value, depth + 1) }`,
]

const WANDERER = `
string wander(int seed, int depth) {
    int[8] cells
    int value := seed
    string text := "\\(depth): "
    if depth > 2 { return text }
    for round : 1 .. 500 {
${list(500, (n) => STEPS[n % STEPS.length](n), '\n')}
    }
    return text + "\\(cells)"
}
print(wander(1, 0))
print(wander(2, 2))
print("a"[wander(3, 1).size()])
`

t.test('a procedure that is split keeps its loops, variables and recursion', needing('g++'), async (t) => {
  const space = workspace({ 'wander.xx': WANDERER })
  t.same(space.build(['wander.xx', '--emit-cpp', 'out', '-o', 'wander']), SILENT_SUCCESS)
  t.match(space.read('out/wander.cpp'), 'wander_part_5(')
  const [native, vm] = [space.run('./wander'), space.xxvm(['run', 'wander.xx'])]
  t.match(native.stdout, /^0: \d+ .*1: .*2: /)
  t.same(native, { ...vm, stderr: vm.stderr.replace(/\n[^]*/, '\n') })
})
