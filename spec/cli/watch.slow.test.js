import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { xxvm } from '../support/command.js'
import { startXxvm } from '../support/conversation.js'
import { scratchFolder } from '../support/scratch.js'

t.test('run --watch follows the program and its imports', async (t) => {
  const cwd = scratchFolder({ 'main.xx': 'import "part.xx"\nvoid main(string word) { print(word, answer) }\n' })
  const save = (name, text) => {
    fs.writeFileSync(path.join(cwd, 'saving'), text)
    fs.renameSync(path.join(cwd, 'saving'), path.join(cwd, name))
  }
  const watcher = startXxvm(t, ['run', '--watch', '--jit=off', 'main.xx', 'is'], { cwd })
  await watcher.until("cannot import 'part.xx'")
  await watcher.until('status 65')

  save('part.xx', 'const answer := 1\n')
  await watcher.until('is 1\n')
  fs.writeFileSync(path.join(cwd, 'part.xx'), 'const answer := 2\n')
  await watcher.until('is 2\n')
  save('main.xx', 'void main(string word) {\n    Console.error("spinning")\n    forever {}\n}\n')
  await watcher.until('spinning')
  save('main.xx', 'void main(string word) {\n    Console.error("stopped it")\n    forever {}\n}\n')
  await watcher.until('stopped it')

  watcher.child.kill('SIGINT')
  t.equal(await watcher.status, 130, 'an interrupt ends it, and no run is left holding its streams')
})

t.test('--watch needs a file', async (t) => {
  t.equal(xxvm(['run', '--watch', '-']).status, 64)
  t.equal(xxvm(['run', '--watch', 'absent.xx']).status, 66)
})
