import path from 'node:path'
import t from 'tap'
import { ROOT } from '../support/command.js'
import { assertPrograms, findPrograms, VM_ENGINES } from '../support/programs.js'

await assertPrograms(t, findPrograms(path.join(ROOT, 'spec/programs')), VM_ENGINES)
