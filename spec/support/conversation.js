import { spawn } from 'node:child_process'
import { COMMAND, environmentWith } from './command.js'

const PATIENCE_MILLISECONDS = 60_000

/** Starts the command for the length of a tap test. `until(text)` waits for text on either stream, past the last found. */
export function startXxvm(t, args, { env, ...options } = {}) {
  const child = spawn(process.execPath, [COMMAND, ...args], { env: environmentWith(env), ...options })
  t.teardown(() => child.kill())
  let unread = ''
  let notify = () => {}
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      unread += text
      notify()
    })
  }
  const until = (text) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`'${text}' never came, only: ${unread}`)), PATIENCE_MILLISECONDS)
      notify = () => {
        if (!unread.includes(text)) return
        unread = unread.slice(unread.indexOf(text) + text.length)
        notify = () => {}
        clearTimeout(timer)
        t.pass(`it says ${JSON.stringify(text)}`)
        resolve()
      }
      notify()
    })
  return {
    child,
    until,
    status: new Promise((resolve) => child.on('close', (status, signal) => resolve(status ?? signal))),
  }
}
