import t from 'tap'
import { assertPrograms, compilingPrograms, PREBUILT_ENGINES } from '../support/programs.js'

await assertPrograms(t, compilingPrograms(), PREBUILT_ENGINES)
