import t from 'tap'
import { assertPrograms, compilingPrograms, VM_ENGINES } from '../support/programs.js'

const others = VM_ENGINES.filter((engine) => engine !== 'checked')
await assertPrograms(t, compilingPrograms(), others)
