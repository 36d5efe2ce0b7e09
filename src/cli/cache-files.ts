/** Where the command keeps what it can make again. Without a cache it is only slower, so nothing here is an error. */
import { accessSync, constants, lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

/** The user's own, in order of preference. */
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

/** What `read` first makes of the file `name`: in the `shared` folder, if there is one, or in the user's own. */
export function readCached<Result>(name: string, read: (path: string) => Result, shared?: string): Result | undefined {
  let result = shared === undefined ? undefined : attempt(() => read(join(shared, name)))
  if (result !== undefined) return result
  for (const folder of ownFolders()) result ??= attempt(() => (isOwn(folder) ? read(join(folder, name)) : undefined))
  return result
}

/** Writes the file `name` where `readCached` will find it. The contents are made only if there is such a place. */
export function writeCached(name: string, make: () => Uint8Array | string, shared?: string): void {
  const isUsable = (folder: string): boolean => {
    mkdirSync(folder, { recursive: true, mode: folder === shared ? undefined : 0o700 })
    accessSync(folder, constants.W_OK)
    return folder === shared || isOwn(folder)
  }
  const folder = [shared ?? [], ownFolders()].flat().find((each) => attempt(() => isUsable(each)))
  if (folder === undefined) return
  const temporary = join(folder, `${name}.${process.pid}`)
  try {
    const contents = make()
    // A crash can leave a file that was not flushed full of zeros. Text is parsed, but V8 checks little.
    writeFileSync(temporary, contents, { flush: typeof contents !== 'string' })
    renameSync(temporary, join(folder, name))
  } catch {
    attempt(() => rmSync(temporary))
  }
}
