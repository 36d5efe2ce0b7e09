import fs from 'node:fs'
import t from 'tap'
import { inShell, xxvm } from '../support/command.js'
import { startXxvm } from '../support/conversation.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'

const ESCAPE = '\x1b['
const cwd = scratchFolder({
  'hello.xx': 'print("hello")\n',
  'broken.xx': 'print(absent)\n',
  'endless.xx': 'forever { print("y") }\n',
  'long.xx': Array.from({ length: 2000 }, (_, line) => `print(${line})\n`).join(''),
  'ask.xx': 'Console.write("name? ")\nforeach name : Console.lines() { Console.write("hello \\(name); name? ") }\n',
  'both.xx': 'print("one")\nConsole.error("two")\nprint("three")\n',
})

t.test('a closed pipe ends the command quietly', async (t) => {
  t.same(inShell('xxvm run endless.xx | head -n 2', { cwd }), { status: 0, stdout: 'y\ny\n', stderr: '' })
  t.match(inShell('xxvm dis long.xx | head -n 1', { cwd }), { stdout: /^.+\n$/, stderr: /^$/ })
})

t.test('a full disk is an error', { skip: !fs.existsSync('/dev/full') && 'needs /dev/full' }, async (t) => {
  const full = (line) => inShell(`xxvm ${line} > /dev/full`, { cwd })
  t.match(full('run hello.xx'), { status: 70, stderr: /no space left/ })
  t.match(full('run endless.xx'), { status: 70, stderr: /no space left/ })
  for (const line of ['dis hello.xx', 'check --json hello.xx', '--help']) {
    t.match(
      full(line),
      { status: 73, stderr: /^xxvm: error: cannot write to standard output: no space left.*\n$/ },
      line,
    )
  }
})

t.test('a prompt is shown before input is read', async (t) => {
  const program = startXxvm(t, ['run', 'ask.xx'], { cwd })
  await program.until('name? ')
  program.child.stdin.write('Ada\n')
  await program.until('hello Ada; name? ')
  program.child.stdin.end()
  t.equal(await program.status, 0)
})

t.test('output and errors keep their order in one stream', async (t) => {
  t.equal(inShell('xxvm run both.xx 2>&1', { cwd }).stdout, 'one\ntwo\nthree\n')
})

t.test('messages have no colour in a pipe, unless it is forced', async (t) => {
  const coloured = (env) => xxvm(['run', 'broken.xx'], { cwd, env }).stderr.includes(ESCAPE)
  t.same(
    [coloured({}), coloured({ FORCE_COLOR: '1' }), coloured({ FORCE_COLOR: '1', NO_COLOR: '1' })],
    [false, true, false],
  )
})

t.test('messages have colour on a terminal, unless NO_COLOR is set', needing('script'), async (t) => {
  const onTerminal = (env) =>
    inShell('script -qec "xxvm check broken.xx" /dev/null', { cwd, env: { TERM: 'xterm', ...env } })
  t.match(onTerminal({}), { status: 65, stdout: ESCAPE })
  t.match(onTerminal({ NO_COLOR: '1' }), { status: 65, stdout: /^broken\.xx:1:7: error: / })
})
