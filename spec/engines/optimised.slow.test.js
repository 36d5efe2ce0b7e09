// The C++ compiler's own optimiser shows undefined behaviour that -O0 hides.
import t from 'tap'
import { assertPrograms, compilingPrograms } from '../support/programs.js'

await assertPrograms(t, compilingPrograms(), ['native'], { optimization: 2 })
