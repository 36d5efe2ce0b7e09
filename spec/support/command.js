import { spawnSync } from 'node:child_process'
import path from 'node:path'

export const ROOT = path.resolve(import.meta.dirname, '../..')
export const COMMAND = path.join(ROOT, 'dist/xxvm.cjs')

/** Runs a program with no shell, and returns { status, stdout, stderr }. A signal's name stands for the status. */
export function execute(file, args, { env, ...options } = {}) {
  const { status, signal, stdout, stderr, error } = spawnSync(file, args, {
    encoding: 'utf8',
    timeout: 240_000,
    // Node reads the certificates on every start, which doubles the time of a short run.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, FORCE_COLOR: undefined, NO_COLOR: undefined, ...env },
    ...options,
  })
  return { status: status ?? signal ?? error.message, stdout, stderr }
}

/** Runs the built command. `options` are those of `spawnSync`, but `env` adds to the environment. */
export const xxvm = (args, options) => execute(process.execPath, [COMMAND, ...args], options)
