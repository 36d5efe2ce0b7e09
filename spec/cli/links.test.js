import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

t.test('a file is where its links lead, also for a program in the cache', async (t) => {
  const cwd = scratchFolder()
  const home = scratchFolder()
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true })
    fs.writeFileSync(path.join(cwd, name), text)
  }
  const link = (target, name) => {
    fs.rmSync(path.join(cwd, name), { force: true })
    fs.symlinkSync(target, path.join(cwd, name))
  }
  const run = () =>
    execute(process.execPath, [path.join(ROOT, 'dist', 'xxvm.cjs'), 'run', 'main.xx'], {
      cwd,
      env: { XXVM_NO_CACHE: undefined, XDG_CACHE_HOME: home, TMPDIR: home },
    })
  for (const version of ['old', 'new']) {
    write(`${version}/tool.xx`, 'import "part.xx"\n')
    write(`${version}/part.xx`, `print("${version}")\n`)
  }
  write('part.xx', 'print("beside the link")\n')
  write('main.xx', 'import "tool.xx"\nimport "old/tool.xx"\n')

  link('old/tool.xx', 'tool.xx')
  t.same(run(), { status: 0, stdout: 'old\n', stderr: '' }, 'two paths to one file run it once')
  link('new/tool.xx', 'tool.xx')
  t.same(run(), { status: 0, stdout: 'new\nold\n', stderr: '' }, 'a link is pointed at a file with the same text')
  write('new/part.xx', 'print(missing)\n')
  t.match(run(), { status: 65, stderr: /^new\/part\.xx:1:7: / }, 'a message has a path that leads to the file')
})
