// Runs a program on a real pseudo-terminal, which `script` supplies.
import { spawn } from 'node:child_process'
import { environmentWith } from '../support/command.js'
import { needing } from '../support/tools.js'

export const needingTerminal = () => (process.platform === 'linux' ? needing('script') : { skip: 'needs Linux' })

const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`

/**
 * `replies` are pairs of a text to wait for and the keys to press then. Gives { screen, status, isRestored }, the last of
 * which says whether the terminal's settings are as they were before.
 */
export function onTerminal(command, replies, { cwd } = {}) {
  // The trap lets the shell outlive a Ctrl-C.
  const line = `trap : INT QUIT; before=$(stty -g); ${command.map(quoted).join(' ')}; status=$?
    [ "$(stty -g)" = "$before" ]; echo "<ended $status $?>"`
  const child = spawn('script', ['-qec', line, '/dev/null'], {
    cwd,
    env: environmentWith({ SHELL: '/bin/sh' }),
    timeout: 200_000,
  })
  const waiting = [...replies]
  let [screen, seen] = ['', 0]
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text.replaceAll('\r', '')
    while (waiting.length > 0 && screen.includes(waiting[0][0], seen)) {
      const [prompt, keys] = waiting.shift()
      seen = screen.indexOf(prompt, seen) + prompt.length
      child.stdin.write(keys)
    }
  })
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', () => {
      const [end = '', status, changed] = /<ended (\d+) (\d)>\n$/.exec(screen) ?? []
      resolve({
        screen: screen.slice(0, screen.length - end.length),
        status: Number(status),
        isRestored: changed === '0',
      })
    })
  })
}

/** What `drivers/keys.xx` must do, however it is run. */
export async function assertKeys(t, command) {
  const play = (...replies) => onTerminal(command, replies)
  const opening = 'true true null\nready\n'
  t.same(
    await play(['ready', 'é\x1b[A\x1bOD\x1b[3~\r\x1b[1;5C\x1b'], ['escape', 'l'], ['name?', 'Ada\n'], ['hello', 'q']),
    {
      screen: `${opening}"é"\n"up"\n"left"\n"delete"\n"enter"\n"\\u001b[1;5C"\n"escape"\nname?Ada\n"hello Ada"\n`,
      status: 0,
      isRestored: true,
    },
    'keys are not echoed, and a line is',
  )
  for (const [way, keys, status] of [
    ['System.exit', 'x', 3],
    ['a run-time error', 'e', 70],
    ['SIGTERM', 't', 143],
  ]) {
    t.match(await play(['ready', keys]), { status, isRestored: true }, way)
  }
  t.match(
    await play(['ready', 's'], ['spinning', '\x03']),
    { status: 130, isRestored: true },
    'Ctrl-C while it is busy',
  )
}
