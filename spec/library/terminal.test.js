import path from 'node:path'
import t from 'tap'
import { COMMAND, inShell, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { assertKeys, needingTerminal } from './terminal.js'

t.test('keys, and the terminal restored on every way out', needingTerminal(), async (t) => {
  const compiled = path.join(scratchFolder(), 'keys.xxb')
  xxvm(['compile', path.join(import.meta.dirname, 'drivers/keys.xx'), '-o', compiled])
  await assertKeys(t, [process.execPath, COMMAND, compiled])
})

t.test('a key from a pipe can time out too', async (t) => {
  const program =
    'print(Console.readKey(timeout: 0.01)); File.write("asked", ""); print(Console.readKey(), Console.readKey())'
  const cwd = scratchFolder({ 'a.xx': program })
  const line = '(until [ -e asked ]; do sleep 0.05; done; printf k) | xxvm a.xx'
  t.same(inShell(line, { cwd }), { status: 0, stdout: 'null\nk null\n', stderr: '' })
})
