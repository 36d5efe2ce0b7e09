/** `xxvm dap`. The bundle that this file starts is loaded twice: by the command, and as the program's thread. */
import { isMainThread, workerData } from 'node:worker_threads'
import type { ThreadData } from './channel.js'
import { Session } from './session.js'
import { runThread } from './thread.js'

export function startAdapter(): void {
  const session = new Session(__filename)
  process.stdin.on('end', () => session.shutdown())
  session.start(process.stdin, process.stdout)
}

if (!isMainThread) runThread(workerData as ThreadData)
