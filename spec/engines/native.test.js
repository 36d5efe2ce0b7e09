import path from 'node:path'
import t from 'tap'
import { ROOT } from '../support/command.js'
import { assertPrograms, findPrograms } from '../support/programs.js'

const programs = findPrograms(path.join(ROOT, 'spec/programs')).filter(({ status }) => status !== 65)
const isAboutOwnership = ({ title }) => /\b(ownership|pointers|borrowing)\b/.test(path.dirname(title))

await assertPrograms(t, programs, ['native'])
await assertPrograms(t, programs.filter(isAboutOwnership), ['sanitized'])
