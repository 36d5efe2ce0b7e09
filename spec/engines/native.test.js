import t from 'tap'
import { assertPrograms, compilingPrograms } from '../support/programs.js'

await assertPrograms(t, compilingPrograms(), ['native'])
