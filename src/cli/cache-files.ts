/** Where the command keeps what it can make again. Without a cache it is only slower, so nothing here is an error. */
import { accessSync, constants, lstatSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { replaceFile } from '../files/write.js'
import { attempt } from '../portable/attempt.js'
import { mirrored, readMirrored } from './mirror.js'

/** The user's own cache folders, in order of preference. */
function ownFolders(): string[] {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME, TMPDIR } = process.env
  const home = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'))
  const folders = home ? [join(home, 'xxvm')] : []
  return process.geteuid ? [...folders, join(TMPDIR || '/tmp', `xxvm-${process.geteuid()}`)] : folders
}

/** What is cached is code, so it counts only in a folder that no other user can write to. */
function isOwn(folder: string): boolean {
  const stats = lstatSync(folder, { throwIfNoEntry: false })
  return !!stats && (!process.geteuid || (stats.uid === process.geteuid() && (stats.mode & 0o022) === 0))
}

/** The first undamaged file `name`: in the `shared` folder, if there is one, or in the user's own. It may lie in `space`. */
export function readCached(name: string, shared?: string, space?: Buffer): Buffer | undefined {
  const read = (folder: string) => readMirrored(join(folder, name), space)
  let contents = shared === undefined ? undefined : attempt(() => read(shared))
  if (contents) return contents
  for (const folder of ownFolders()) contents ??= attempt(() => (isOwn(folder) ? read(folder) : undefined))
  return contents
}

/** Writes the file `name` where `readCached` will find it. The contents are made only if there is such a place. */
export function writeCached(name: string, make: () => Uint8Array, shared?: string): void {
  const isUsable = (folder: string): boolean => {
    mkdirSync(folder, { recursive: true, mode: folder === shared ? undefined : 0o700 })
    accessSync(folder, constants.W_OK)
    return folder === shared || isOwn(folder)
  }
  const folder = [shared ?? [], ownFolders()].flat().find((each) => attempt(() => isUsable(each)))
  if (folder !== undefined) attempt(() => replaceFile(join(folder, name), mirrored(make())))
}
