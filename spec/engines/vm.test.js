// The slow test runs the same programs on the VM's other engines.
import t from 'tap'
import { assertPrograms, findPrograms, PROGRAMS } from '../support/programs.js'

await assertPrograms(t, findPrograms(PROGRAMS), ['checked'])
