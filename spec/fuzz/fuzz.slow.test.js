import path from 'node:path'
import t from 'tap'
import { execute } from '../support/command.js'
import { PROGRAMS } from '../support/programs.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'

const fuzz = (...options) =>
  execute(
    process.execPath,
    [path.join(import.meta.dirname, 'run.js'), '--no-shrink', '--out', scratchFolder(), ...options],
    { timeout: 0 },
  )

t.test('the engines and sanitized binaries agree on generated programs', needing('g++'), async (t) => {
  const { status, stdout, stderr } = fuzz('--from', '1000', '--count', '160', '--native', '8')
  t.equal(status, 0, stdout + stderr)
})

t.test('generated programs do the same with the prebuilt library', async (t) => {
  const options = ['--from', '2000', '--count', '120', '--edits', '0', '--native', '0']
  const { status, stdout, stderr } = fuzz(...options, '--engines', 'cautious,prebuilt')
  t.equal(status, 0, stdout + stderr)
})

t.test('the spec programs do the same after edits', async (t) => {
  const { status, stdout, stderr } = fuzz('--from', '1', '--engines', 'unoptimised', '--edits', '2', PROGRAMS)
  t.equal(status, 0, stdout + stderr)
})
