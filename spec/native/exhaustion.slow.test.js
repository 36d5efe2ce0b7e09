import fs from 'node:fs'
import t from 'tap'
import { needing } from '../support/tools.js'
import { fixtures, SILENT_SUCCESS, workspace } from './support.js'

const space = workspace(fixtures('greedy.xx'))
const inShell = (script) => space.run('bash', ['-c', script])
const failure = (line, kind) => ({
  status: 70,
  stdout: 'before\n',
  stderr: `greedy.xx:${line}: runtime error: ${kind}`,
})

t.test('running out is an error, never a signal', needing('g++', 'bash'), async (t) => {
  t.same(space.build(['greedy.xx']), SILENT_SUCCESS)
  for (const [what, line] of Object.entries({ calls: 9, tail: 11, frames: 16, releases: 6 })) {
    t.match(inShell(`ulimit -s 256; exec ./greedy ${what}`), failure(line, 'stack overflow'), what)
  }
  for (const [what, line] of Object.entries({ objects: 28, text: 31 })) {
    t.match(inShell(`ulimit -v 200000; exec ./greedy ${what}`), failure(line, 'out of memory'), what)
  }
  t.match(space.run('./greedy', ['array']), failure(32, 'out of memory'), 'more than any machine has')

  t.same(inShell('set -o pipefail; ./greedy output | head -1'), { ...SILENT_SUCCESS, stdout: 'before\n' })
  if (fs.existsSync('/dev/full')) {
    t.match(inShell('./greedy output > /dev/full'), { status: 70, stderr: /cannot write to standard output: no space/ })
  }
})
