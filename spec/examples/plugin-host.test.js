import path from 'node:path'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'

const stdout = `c-1
  clearance: 0.00 off
  loyalty: 2.25 off
  runaway: stopped by a step limit at plugins/runaway.xx:6
c-2
  clearance: 22.00 off
  loyalty: 0.00 off
`
t.same(execute(process.execPath, [path.join(ROOT, 'examples/plugin-host/host.js')]), { status: 0, stdout, stderr: '' })
