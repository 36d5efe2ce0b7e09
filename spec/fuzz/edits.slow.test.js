import t from 'tap'
import { findPrograms, PROGRAMS } from '../support/programs.js'
import { seededRandom } from '../support/random.js'
import { generatedTest } from './compare.js'
import { compareEdit, compareEdits, referenceOf } from './compare-edited.js'
import { EDITS, keysOf, outlineOf } from './edits/index.js'

const SAMPLE = 30
const engines = ['unoptimised']

const EVERY_SITE = generatedTest(`enum Side { Left, Right }
class Flat { int zero() { return 0 } }
class Level : Flat {}
class Point {
    int x, y := 2
    bool operator<(Point other) { return x < other.x }
}
int total
int scaled(int value, int by := 3) { return value * by }
void main() {
    Point point := Point(1)
    Level level
    total += level.zero()
    total += scaled(point.y)
    if total > 0 {
        switch total { case 6: print(total, total > 5 ? Side.Left : Side.Right); default: break }
        print(point, point < Point(4))
    }
}
`)

t.test('each edit changes the text of a program, and not its output', async (t) => {
  const reference = referenceOf(EVERY_SITE)
  t.equal(reference.stdout, '6 Left\nPoint(x: 1, y: 2) true\n')
  const outline = outlineOf(EVERY_SITE.source.toString())
  for (const [name, { does }] of Object.entries(EDITS)) {
    const outcome = compareEdit(EVERY_SITE, reference, { name, keys: keysOf(outline, name) }, engines)
    t.ok(outcome && !outcome.fault && outcome.source.trim() !== outline.text.trim(), `${name} ${does}`, outcome)
  }
})

t.test('a change of output is a fault', async (t) => {
  const reference = { ...referenceOf(EVERY_SITE), stdout: '7 Left\n' }
  const { fault } = compareEdit(EVERY_SITE, reference, { name: 'subclass', keys: ['Point'] }, engines)
  t.equal(fault.kind, 'after the edit subclass, unoptimised differs')
})

t.test('a sample of the spec programs does the same after edits', async (t) => {
  const random = seededRandom(1)
  let edited = 0
  for (const test of random.shuffled(findPrograms(PROGRAMS)).slice(0, SAMPLE)) {
    const reference = referenceOf(test)
    for (const { edit, source, fault } of reference
      ? compareEdits(test, reference, { random, count: 2, engines })
      : []) {
      t.notOk(fault, `${test.title}: ${edit.name}`, { source })
      edited++
    }
  }
  t.ok(edited > SAMPLE / 2, `${edited} edits ran`)
})
