import t from 'tap'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'
import { assertOutcomes, TESTED_FILES } from './tested-files.js'

t.test('xxvm test --native', needing('g++'), async (t) => {
  assertOutcomes(t, xxvm(['test', '--native', '--max-time=3000', 'all.xx'], { cwd: scratchFolder(TESTED_FILES) }))
})
