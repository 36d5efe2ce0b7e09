import { type ChildProcess, spawn } from 'node:child_process'
import { statSync, unwatchFile, watchFile } from 'node:fs'
import { constants } from 'node:os'
import { resolve as absolute } from 'node:path'
import { check } from '../../compiler/pipeline.js'
import { readFromDisk, realPathOnDisk } from '../../files/disk.js'
import { Failure, STATUS } from '../failure.js'
import { isBytecode, readInput, STANDARD_INPUT } from '../input.js'
import { RUN_OPTIONS, type RunLine } from '../run-options.js'
import { writeError } from '../terminal.js'

/** Polling a few paths sees saves by renaming, files that do not exist yet and network drives, which events miss. */
const POLL_MILLISECONDS = 100

/** The file and all that it imports, or tries to. */
function filesOf(file: string): Set<string> {
  const paths = new Set([file])
  const readFile = (path: string): Uint8Array | undefined => {
    paths.add(path)
    return readFromDisk(path)
  }
  // A second path to a file is never read, but it may be a link that is later pointed elsewhere.
  const realPath = (path: string): string | undefined => {
    const real = realPathOnDisk(path)
    if (real !== undefined && real !== absolute(path) && statSync(real).isFile()) paths.add(path)
    return real
  }
  try {
    const input = readInput(file)
    if (!isBytecode(input)) check(input, { readFile, realPath })
  } catch {
    // The run itself reports what is wrong.
  }
  return paths
}

function commandLineOf({ file, words, options }: RunLine): string[] {
  const flags = RUN_OPTIONS.flatMap(({ flag, key, value }) => {
    if (value) return options[key] === undefined ? [] : [`${flag}=${options[key]}`]
    return options[key] === !flag.startsWith('--no-') ? [flag] : []
  })
  return [
    process.argv[1],
    'run',
    ...flags,
    ...(options.link ?? []).map((input) => `--link=${input}`),
    '--',
    file,
    ...words,
  ]
}

/** Runs the program in a child process, and again whenever a file of it changes, until a signal comes. */
export function watch(line: RunLine): Promise<number> {
  if (line.file === STANDARD_INPUT) throw new Failure(STATUS.usage, '--watch needs a file, not standard input')
  readInput(line.file)
  let watched = new Set<string>()
  let child: ChildProcess | undefined
  let pending: NodeJS.Timeout | undefined

  const stop = (): void => {
    clearTimeout(pending)
    child?.removeAllListeners('exit').kill('SIGKILL')
  }
  const follow = (paths: Set<string>): void => {
    for (const path of watched) if (!paths.has(path)) unwatchFile(path)
    for (const path of paths) {
      if (watched.has(path)) continue
      watchFile(path, { interval: POLL_MILLISECONDS }, (now, before) => {
        if (now.ctimeMs !== before.ctimeMs || now.ino !== before.ino) restart(path)
      })
    }
    watched = paths
  }
  const start = (): void => {
    follow(filesOf(line.file))
    child = spawn(process.execPath, commandLineOf(line), { stdio: 'inherit' })
    child.on('exit', (status, signal) => {
      writeError(`xxvm: ended with ${signal ?? `status ${status}`}; waiting for a change\n`)
    })
  }
  const restart = (path: string): void => {
    stop()
    // Saving all files at once should cause one run.
    pending = setTimeout(() => {
      writeError(`xxvm: ${path} changed; running again\n`)
      start()
    }, POLL_MILLISECONDS)
  }

  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => {
        stop()
        follow(new Set())
        resolve(128 + constants.signals[signal])
      })
    }
    start()
  })
}
