// The slow tests build every program, at -O2 and with sanitizers.
import t from 'tap'
import { assertPrograms, compilingPrograms } from '../support/programs.js'

const sample = compilingPrograms().filter((_, index) => index % 16 === 0)
await assertPrograms(t, sample, ['native'])
