/** This process's terminal, read a key at a time. */
import { readSync } from 'node:fs'
import type { Terminal } from './host.js'
import { attempt, loadModule } from './node-system.js'

const CONTROL_C = 3

const isTerminal = (handle: number): boolean => handle >= 0 && handle <= 2 && loadModule('tty').isatty(handle)

/** Gives what `stty` printed, or nothing if it failed or the system has none. */
function stty(...settings: string[]): string | undefined {
  const { status, stdout } = loadModule('child_process').spawnSync('stty', settings, {
    stdio: ['inherit', 'pipe', 'ignore'],
    encoding: 'utf8',
  })
  return status === 0 ? stdout.trim() : undefined
}

/**
 * Stops the terminal from echoing and from waiting for a whole line, and gives the way to undo that. Node's own raw
 * mode comes second, because in it Ctrl-C cannot stop a program that is busy with something else. If SIGINT or SIGTERM
 * ends the process, Node itself restores the terminal. It does not for SIGQUIT, so the key for that is turned off.
 */
function enterKeyMode(): () => void {
  const saved = stty('-g')
  if (saved !== undefined && stty('-icanon', '-echo', 'min', '1', 'time', '0', 'quit', 'undef') !== undefined)
    return () => stty(saved)
  process.stdin.setRawMode(true)
  return () => process.stdin.setRawMode(false)
}

/** A read can time out only if it does not block. Starting a child that shares the input makes it block again. */
function setBlocking(blocks: boolean): void {
  const input = process.stdin as { _handle?: { setBlocking?: (blocks: boolean) => void } }
  input._handle?.setBlocking?.(blocks)
}

export function nodeTerminal(): Terminal {
  let leaveKeyMode: (() => void) | undefined
  return {
    isTerminal,
    readKeys(bytes, timeout) {
      if (!leaveKeyMode && isTerminal(0)) leaveKeyMode = enterKeyMode()
      setBlocking(timeout === Infinity)
      const count = attempt(() => readSync(0, bytes, 0, bytes.length, null), timeout)
      setBlocking(true)
      if (count > 0 && process.stdin.isRaw && bytes.subarray(0, count).includes(CONTROL_C)) {
        this.restore()
        process.kill(process.pid, 'SIGINT')
      }
      return count
    },
    restore() {
      leaveKeyMode?.()
      leaveKeyMode = undefined
    },
  }
}
