// Each misuse ends the program, so they are rows here and not spec programs of their own.
import t from 'tap'
import { runnerOnVm } from '../support/engines.js'
import { testOf } from '../support/programs.js'

const PRELUDE = 'int[] none; int[] two := {1, 2}; Map<string, int> map := {"a": 1}; var random := Random(seed: 1)\n'

const ERRORS = {
  'none.first()': 'index out of range: first needs an element, size 0',
  'none.last()': 'index out of range: last needs an element, size 0',
  'none.min()': 'index out of range: min needs an element, size 0',
  'none.max()': 'index out of range: max needs an element, size 0',
  'two.insert(3, 0)': 'index out of range: index 3, size 2',
  'two.remove(-1)': 'index out of range: index -1, size 2',
  'two.swap(0, 2)': 'index out of range: index 2, size 2',
  'two.slice(2, 1)': 'index out of range: from 2 to 1, size 2',
  'two.indexOf(1, from: -1)': 'index out of range: index -1, size 2',
  'two.resize(-1)': 'index out of range: size -1 is negative',
  'print(int[](size: two[0] - 2))': 'index out of range: size -1 is negative',
  '"ab".charAt(2)': 'index out of range: index 2, size 2',
  '"ab".find("a", from: -1)': 'index out of range: index -1, size 2',
  '"ab".repeat(int.max)': 'out of memory',
  '"1".toInt(radix: 37)': 'index out of range: radix 37 is not from 2 to 36',
  'two[0].toBase(1)': 'index out of range: radix 1 is not from 2 to 36',
  '1.5.toFixed(-1)': 'index out of range: digits -1 is negative',
  'map["b"] += 1': 'missing key: key "b"',
  'random.pick(none)': 'index out of range: pick needs an element, size 0',
  'random.nextInt(2, 1)': 'index out of range: there is no number to choose with min 2, max 1',
  'assert(none.size() > 0)': 'assertion failed: the condition is false',
  'foreach var& item : two { two.clear() }': 'changed while in use',
  '{ int& value := map["a"]; map["b"] := 2 }': 'changed while in use',
  '{ int& value := map["a"]; map.remove("a") }': 'changed while in use',
  '{ int& value := map["a"]; map.clear() }': 'changed while in use',
}

for (const [statement, error] of Object.entries(ERRORS)) {
  const { stderr, crash } = runnerOnVm(testOf('misuse.xx', Buffer.from(PRELUDE + statement)))('interpreter')
  t.match(crash ?? stderr, `misuse.xx:2: runtime error: ${error}`, statement)
}
