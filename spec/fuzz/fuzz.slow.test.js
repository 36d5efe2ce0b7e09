import path from 'node:path'
import t from 'tap'
import { execute } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'

const fuzz = (...options) =>
  execute(
    process.execPath,
    [path.join(import.meta.dirname, 'run.js'), '--no-shrink', '--out', scratchFolder(), ...options],
    { timeout: 0 },
  )

t.test('the engines and sanitized binaries agree on generated programs', needing('g++'), async (t) => {
  const { status, stdout, stderr } = fuzz('--from', '1000', '--family', 'broad', '--count', '100', '--native', '8')
  t.equal(status, 0, stdout + stderr)
})
