import t from 'tap'
import { generateProgram } from './generator.js'
import { modulesOf, run } from './support.js'

// For a longer search: OPTIMIZER_PROGRAMS=2000 node spec/optimizer/differential.slow.test.js
const COUNT = Number(process.env.OPTIMIZER_PROGRAMS ?? 30)
const LIMITS = { maxSteps: 1_000_000 }

t.setTimeout(0)
t.test(
  'generated loops print the same, fail at the same place and leak the same with and without the passes',
  async (t) => {
    let finished = 0
    for (let seed = 0; seed < COUNT; seed++) {
      const moduleWith = modulesOf(generateProgram(seed))
      const expected = run(moduleWith(), LIMITS)
      // A program may have tied its list into a ring.
      if (expected.stderr.includes('step limit')) continue
      if (expected.status === 0) finished++
      const target = seed % 3 === 0 ? 'native' : 'vm'
      t.strictSame(run(moduleWith({ target }), LIMITS), expected, `seed ${seed}, for ${target}`)
    }
    t.ok(finished > COUNT / 2, `${finished} run to their end`)
  },
)
