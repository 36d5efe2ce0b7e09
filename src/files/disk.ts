/** Reading files that may not be there, such as imports. The browser's build has `disk.browser.ts` in its place. */
import { readFileSync, realpathSync, statSync } from 'node:fs'
import { attempt } from '../portable/attempt.js'

export { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path'

/** Reads only a regular file, since a device or a pipe might never end, and only one of up to `mostBytes`. */
export function readFromDisk(path: string, mostBytes = Infinity): Buffer | undefined {
  return attempt(() => {
    const stats = statSync(path)
    return stats.isFile() && stats.size <= mostBytes ? readFileSync(path) : undefined
  })
}

export const realPathOnDisk = (path: string): string | undefined => attempt(() => realpathSync.native(path))
