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
