import t from 'tap'
import { assertPrograms, findPrograms, PROGRAMS, VM_ENGINES } from '../support/programs.js'

await assertPrograms(t, findPrograms(PROGRAMS), VM_ENGINES)
