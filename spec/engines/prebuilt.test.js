// What the prebuilt library serves, and where a program must do without it. The slow test runs every program with it.
import path from 'node:path'
import t from 'tap'
import { compileWithPrebuilt } from '../support/prebuilt.js'
import { assertPrograms, findPrograms, PREBUILT_ENGINES, PROGRAMS } from '../support/programs.js'

function prebuiltIn(contents, optimize = false) {
  const { procedures, sites } = compileWithPrebuilt({ path: 'test.xx', contents }, optimize).output
  return procedures.filter(({ site }) => sites[site].path === '(prebuilt)').map(({ name }) => name)
}

t.test('what scripts use most is prebuilt', async (t) => {
  const names = prebuiltIn(`void main(double scale) {
    Map<string, int> counts
    counts["a"] := Json.parse("1").asInt()
    print(counts.keys().sorted(), scale.toFixed(2), Math.sin(scale), "7".toInt())
  }`)
  const wanted = ['CommandLine.parse', 'Map<string, int>.set', 'Json.parse', 'sorted<string>', 'toFixed', 'toInt']
  t.same(
    wanted.filter((name) => !names.includes(name)),
    [],
  )
})

t.test('the optimiser inlines small procedures', async (t) => {
  const source = 'int[] items\nfor i : 1 .. 9 { items.append(i) }\nprint(items.size() / 7.0)'
  t.ok(prebuiltIn(source).includes('append<int>'))
  t.notOk(prebuiltIn(source, true).includes('append<int>'))
  t.not(prebuiltIn(source, true).length, 0)
})

t.test("a program that changes the library's classes or operators is compiled whole", async (t) => {
  t.same(prebuiltIn('class Dice : Random {}\nprint(Dice(seed: 1).nextInt(6))'), [])
  t.same(prebuiltIn('bool operator<(Random a, Random b) { return true }\nprint(0.5)'), [])
  t.not(prebuiltIn('class A {}\nbool operator<(A a, A b) { return true }\nprint(0.5)').length, 0)
})

await assertPrograms(t, findPrograms(path.join(PROGRAMS, 'prebuilt')), PREBUILT_ENGINES)
