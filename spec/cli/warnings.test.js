import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const cwd = scratchFolder()
const xxvm = (...words) => execute(process.execPath, [path.join(ROOT, 'dist', 'xxvm.cjs'), ...words], { cwd })

fs.writeFileSync(path.join(cwd, 'trap.xx'), 'print(0755)\n')
fs.writeFileSync(path.join(cwd, 'allowed.xx'), '#allow print(0755)\n')

t.test('a warning stops nothing, unless it is denied', async (t) => {
  t.match(await xxvm('run', 'trap.xx'), { status: 0, stdout: '755\n', stderr: /warning: .*octal/ })
  for (const command of ['run', 'check', 'compile', 'build']) {
    const refusal = { status: 65, stdout: /^$/, stderr: /warning: .*octal/ }
    t.match(await xxvm(command, '--deny-warnings', 'trap.xx'), refusal, command)
  }
  t.strictSame(fs.readdirSync(cwd).sort(), ['allowed.xx', 'trap.xx'])
  t.match(await xxvm('run', '--deny-warnings', 'allowed.xx'), { status: 0, stdout: '755\n', stderr: /^$/ })
})
