// How to start a binary that was built for another system.
import { spawnSync } from 'node:child_process'
import { scratchFolder } from './scratch.js'

export const WINDOWS = 'x86_64-w64-mingw32'
export const BOARD = 'mps2-an385'

/** The program and its words, for a binary that was built with these options. */
export function commandFor({ target, board }, binary, words = []) {
  if (target === WINDOWS) return ['wine', [binary, ...words]]
  if (!board) return [binary, words]
  const commandLine = words.length > 0 ? ['-append', words.join(' ')] : []
  return ['qemu-system-arm', ['-M', board, '-nographic', '-semihosting', '-kernel', binary, ...commandLine]]
}

/**
 * Gives this process and its children one wine server, and returns the way to stop it. Setting up wine takes seconds,
 * and a WINEPREFIX that is set already spares that.
 */
export function startWine() {
  process.env.WINEPREFIX ??= scratchFolder()
  // Wine reads arguments and file names in the locale's encoding.
  Object.assign(process.env, {
    LC_ALL: 'C.UTF-8',
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  })
  // Wine's services keep the streams of the first program open, so that one must have none.
  const quietly = (file, ...words) => spawnSync(file, words, { stdio: 'ignore', timeout: 600_000 })
  quietly('wineserver', '--persistent=120')
  quietly('wine', 'wineboot')
  return () => {
    quietly('wineserver', '--kill')
    quietly('wineserver', '--wait')
  }
}
