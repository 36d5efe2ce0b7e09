import path from 'node:path'
import t from 'tap'
import { COMMAND, inShell, ROOT, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { assertKeys, needingTerminal, onTerminal } from './terminal.js'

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

t.test('the snake eats, turns, and meets the wall', needingTerminal(), async (t) => {
  const game = [process.execPath, COMMAND, path.join(ROOT, 'examples/snake.xx'), '--seed', '1', '--delay', '600']
  const { screen, ...end } = await onTerminal(game, [['q quits', '\x1b[C'.repeat(6) + '\x1b[D' + '\x1b[A'.repeat(6)]])
  const frames = screen.split('\x1b[H').slice(1)
  t.equal(frames[0].split('\n')[5], 'o o @ . . . . . * . . . . . . .')
  t.match(frames[7].split('\n')[5], /^(?:[.*] ){6}o o o @/, 'it has grown, and cannot turn back')
  t.match(frames.at(-1), /^(?:[.*] ){9}@[^]*game over, with 1\n$/)
  t.same(end, { status: 0, isRestored: true })
})
