/** Where imported files come from. The browser's build has `disk.browser.ts` in its place. */
import { readFileSync, realpathSync, statSync } from 'node:fs'

export { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path'

/** Only a regular file: reading a device or a pipe might never end. */
export function readFromDisk(path: string): Uint8Array | undefined {
  try {
    return statSync(path).isFile() ? readFileSync(path) : undefined
  } catch {
    return undefined
  }
}

export function realPathOnDisk(path: string): string | undefined {
  try {
    return realpathSync.native(path)
  } catch {
    return undefined
  }
}
