import t from 'tap'
import { seededRandom } from '../support/random.js'
import { compareOnVm, generatedTest } from './compare.js'
import { compareEdits } from './compare-edited.js'
import { sourceFor } from './families.js'

const BATCH = 30

t.test(
  'programs that change what is in use keep their laws, on the cautious engine too and after an edit',
  async (t) => {
    const faults = []
    let finished = 0
    for (let seed = 0; seed < BATCH; seed++) {
      const source = sourceFor(seed, 'meddling')
      const { fault, reference } = compareOnVm(source, ['cautious', seed % 4 === 0 ? 'checked' : 'unoptimised'])
      const options = { random: seededRandom(seed), count: 1, engines: ['unoptimised'] }
      const outcomes = fault ? [{ fault }] : compareEdits(generatedTest(source), reference, options)
      faults.push(...outcomes.flatMap((outcome) => (outcome.fault ? [{ seed, ...outcome.fault }] : [])))
      if (reference?.status === 0) finished++
    }
    t.strictSame(faults, [])
    t.ok(finished > BATCH / 2, `${finished} run to their end`)
  },
)

t.test('the cautious engine counts what the usual lowering borrows', async (t) => {
  const { moduleIn } = compareOnVm(sourceFor(1, 'meddling'), ['cautious'])
  const countsIn = (form) =>
    moduleIn(form)
      .procedures.flatMap(({ blocks }) => blocks.flatMap(({ instructions }) => instructions))
      .filter(({ op }) => op === 'retain' || op === 'share').length
  t.ok(countsIn('cautious') > countsIn('lowered'))
})
