import t from 'tap'
import { needing } from '../support/tools.js'
import { compareNatively, compareOnVm, comparePlanted } from './compare.js'
import { generateProgram, sourceOf } from './generator/program.js'
import { PLANTS } from './plants.js'
import { shrink } from './shrink.js'

const programOf = (seed) => sourceOf(generateProgram(seed))
const cases = Array.from({ length: 60 }, (_, seed) => ({
  seed,
  source: programOf(seed),
  ...compareOnVm(programOf(seed)),
}))

t.test('the engines of the VM agree on generated programs, and none leaks', async (t) => {
  t.strictSame(
    cases.flatMap(({ seed, fault }) => (fault ? [{ seed, ...fault }] : [])),
    [],
  )
  const finished = cases.filter(({ reference }) => reference?.leaks)
  t.ok(finished.length >= 45, `${finished.length} run to their end`)
})

t.test('sanitized binaries agree with the VM', needing('g++'), async (t) => {
  t.strictSame((await compareNatively(cases.slice(0, 4))).filter(Boolean), [])
})

t.test('planted miscompilations are caught', async (t) => {
  for (const [name, plant] of Object.entries(PLANTS)) {
    const caught = cases.find((each) => each.module && comparePlanted(each, plant))
    t.ok(caught, `${name}: seed ${caught?.seed}`)
  }
})

t.test('a failing program shrinks to a few lines', async (t) => {
  const shows = (outcome) => outcome.module && comparePlanted(outcome, PLANTS['a right shift loses the sign'])
  const fails = (source) => shows(compareOnVm(source))
  const smallest = cases.filter(shows).sort((a, b) => a.source.length - b.source.length)[0]
  const tree = generateProgram(smallest.seed)
  await shrink(tree, () => fails(sourceOf(tree)))
  t.ok(fails(sourceOf(tree)))
  t.ok(sourceOf(tree).split('\n').length < 25, sourceOf(tree))
})
