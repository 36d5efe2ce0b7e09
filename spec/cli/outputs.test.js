import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { inShell, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const SOURCE = 'import "part.inc"\nprint(answer)\n'
const FILES = { 'main.xx': SOURCE, script: SOURCE, 'part.inc': 'const answer := 42\n', 'broken.xx': 'print(absent)\n' }

const contentsOf = (folder) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), 'latin1')]))

t.test('no output goes over a source file', async (t) => {
  const cwd = scratchFolder(FILES)
  fs.symlinkSync('main.xx', path.join(cwd, 'soft'))
  fs.linkSync(path.join(cwd, 'main.xx'), path.join(cwd, 'hard'))
  const before = contentsOf(cwd)
  const lines = [
    ...['./main.xx', 'broken.xx', 'part.inc', 'soft', 'hard'].map((output) => ['compile', 'main.xx', '-o', output]),
    ['build', 'main.xx', '-o', 'part.inc'],
    ['build', 'script'],
    ['profile', '--flame', 'main.xx', 'main.xx'],
    ['profile', '--cpuprofile', 'part.inc', 'main.xx'],
  ]
  for (const words of lines) t.match(xxvm(words, { cwd }), { status: 64, stderr: /is a source file/ }, words.join(' '))
  t.same(contentsOf(cwd), before)
})

t.test('an output is replaced whole or not at all', async (t) => {
  const text = Array.from({ length: 8000 }, (_, index) => (index * index).toString(36)).join('')
  const cwd = scratchFolder({ ...FILES, 'large.xx': `print("${text}")`, 'out.xxb': 'earlier' })
  const before = contentsOf(cwd)
  t.equal(xxvm(['compile', 'broken.xx', '-o', 'out.xxb'], { cwd }).status, 65)
  const limited = inShell('ulimit -f 8; xxvm compile large.xx -o out.xxb', { cwd })
  t.match(limited, { status: 73, stderr: /cannot write out\.xxb: the file is too large/ })
  t.same(contentsOf(cwd), before, 'failures leave the earlier file, and nothing beside it')

  fs.symlinkSync('out.xxb', path.join(cwd, 'link.xxb'))
  t.equal(xxvm(['compile', 'main.xx', '-o', 'link.xxb'], { cwd }).status, 0)
  t.equal(xxvm(['run', 'out.xxb'], { cwd }).stdout, '42\n', 'a link is followed, not replaced')
})

t.test('an output that cannot be written is named', async (t) => {
  const cwd = scratchFolder(FILES)
  const compileTo = (output) => xxvm(['compile', 'main.xx', '-o', output], { cwd })
  t.match(compileTo('absent/out.xxb'), { status: 73, stderr: /there is no directory absent/ })
  t.match(compileTo('.'), { status: 73, stderr: /it is a directory/ })
  t.match(compileTo(''), { status: 64, stderr: /empty/ })
  t.match(xxvm(['compile', '-'], { cwd, input: SOURCE }), { status: 64, stderr: /needs -o/ })
})
