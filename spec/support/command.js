import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { scratchFolder } from './scratch.js'

export const ROOT = path.resolve(import.meta.dirname, '../..')
export const COMMAND = path.join(ROOT, 'dist/xxvm.cjs')

/** Node reads `NODE_EXTRA_CA_CERTS` on every start, which doubles the time of a short run. Tests stay out of the user's cache. */
export function environmentWith(added) {
  return {
    ...process.env,
    NODE_EXTRA_CA_CERTS: undefined,
    FORCE_COLOR: undefined,
    NO_COLOR: undefined,
    XXVM_NO_CACHE: '1',
    ...added,
  }
}

/** Runs a program with no shell, and returns { status, stdout, stderr }. A signal's name stands for the status. */
export function execute(file, args, { env, ...options } = {}) {
  const { status, signal, stdout, stderr, error } = spawnSync(file, args, {
    encoding: 'utf8',
    timeout: 240_000,
    env: environmentWith(env),
    ...options,
  })
  return { status: status ?? signal ?? error.message, stdout, stderr }
}

/** Runs the built command. `options` are those of `spawnSync`, but `env` adds to the environment. */
export const xxvm = (args, options) => execute(process.execPath, [COMMAND, ...args], options)

/** Runs a line in `sh`, for pipes, redirections and limits. The built command is on the path as `xxvm`. */
export function inShell(line, { env, ...options } = {}) {
  const folder = scratchFolder()
  fs.symlinkSync(COMMAND, path.join(folder, 'xxvm'))
  const PATH = [folder, path.dirname(process.execPath), process.env.PATH].join(path.delimiter)
  return execute('sh', ['-c', line], { ...options, env: { PATH, ...env } })
}
