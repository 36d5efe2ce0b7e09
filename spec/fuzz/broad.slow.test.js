import t from 'tap'
import { VM_ENGINES } from '../support/programs.js'
import { compareOnVm, comparePlanted } from './compare.js'
import { FAMILIES } from './families.js'
import { PLANTS } from './plants.js'
import { shrink } from './shrink.js'

const { generate, sourceOf } = FAMILIES.broad

const BATCH = 20
const MAX_SEEDS_FOR_A_PLANT = 500

function caseOf(seed, engines = ['interpreter']) {
  const source = sourceOf(generate(seed))
  return { seed, source, ...compareOnVm(source, engines) }
}

const cases = Array.from({ length: BATCH }, (_, seed) => caseOf(seed, VM_ENGINES))
const smallestFirst = cases.toSorted((a, b) => a.source.length - b.source.length)

t.test('the engines of the VM agree on generated programs, and none leaks', async (t) => {
  const faults = cases.flatMap(({ seed, fault }) => (fault ? [{ seed, ...fault }] : []))
  t.strictSame(faults, [])
  const finished = cases.filter(({ reference }) => reference?.leaks)
  t.ok(finished.length >= BATCH * 0.75, `${finished.length} run to their end`)
})

const catches = (outcome, plant) => outcome.moduleIn && comparePlanted(outcome, plant)

/** Which program shows a plant depends on what the optimiser leaves of it, so the search may go past the batch. */
function firstToCatch(plant) {
  for (let seed = 0; seed < MAX_SEEDS_FOR_A_PLANT; seed++) {
    if (catches((cases[seed] ??= caseOf(seed)), plant)) return seed
  }
  return -1
}

t.test('planted miscompilations are caught', async (t) => {
  for (const [name, plant] of Object.entries(PLANTS)) {
    const seed = firstToCatch(plant)
    t.not(seed, -1, `${name}: seed ${seed}`)
  }
})

t.test('a failing program shrinks, and still fails', async (t) => {
  const plant = PLANTS['an owner is never released']
  const { seed, source } = smallestFirst.find((each) => catches(each, plant))
  const tree = generate(seed)
  const stillFails = () => catches(compareOnVm(sourceOf(tree), ['interpreter']), plant)
  await shrink(tree, stillFails)
  t.ok(stillFails())
  t.ok(sourceOf(tree).length < source.length / 3, sourceOf(tree))
})
