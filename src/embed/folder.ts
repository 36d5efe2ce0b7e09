import { lstatSync, realpathSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { attempt } from '../portable/attempt.js'
import { type Files, HOST_ERRORS } from '../vm/host.js'
import { makeTemporaryDirectory, nodeFiles } from '../vm/node-host.js'

/** Where a path leads once links are followed, as far as it exists. A broken link leads nowhere. */
function destinationOf(path: string): string | undefined {
  let existing = path
  let rest = ''
  for (; !attempt(() => lstatSync(existing)); existing = dirname(existing)) {
    if (existing === dirname(existing)) return undefined
    rest = join(basename(existing), rest)
  }
  return attempt(() => join(realpathSync(existing), rest))
}

const MAX_PATH_BYTES = 4096

/** The files inside one folder, which relative paths start from. Neither `..` nor a link leads out of it. */
export function filesInside(folder: string, readOnly: boolean): Files {
  const root = realpathSync(folder)
  const files = nodeFiles()

  function inside<Result>(
    name: Uint8Array,
    changes: boolean,
    operation: (path: Uint8Array) => Result,
  ): Result | number {
    if (name.length === 0) return HOST_ERRORS.notFound
    if (name.length > MAX_PATH_BYTES) return HOST_ERRORS.badName
    const path = resolve(root, Buffer.from(name).toString())
    const destination = destinationOf(path)
    const way = destination === undefined ? '..' : relative(root, destination)
    if (way.split(sep)[0] === '..' || isAbsolute(way) || (changes && way === '')) return HOST_ERRORS.denied
    return changes && readOnly ? HOST_ERRORS.denied : operation(Buffer.from(path))
  }

  return {
    ...files,
    open: (name, mode) => inside(name, mode !== 'read', (path) => files.open(path, mode)),
    kind: (name) => inside(name, false, files.kind),
    list: (name) => inside(name, false, files.list),
    remove: (name) => inside(name, true, files.remove),
    makeDirectory: (name) => inside(name, true, files.makeDirectory),
    status: (name, followLink) => inside(name, false, (path) => files.status(path, followLink)),
    rename: (from, to) => inside(from, true, (source) => inside(to, true, (target) => files.rename(source, target))),
    setPermissions: (name, permissions) => inside(name, true, (path) => files.setPermissions(path, permissions)),
    realPath: (name) => inside(name, false, files.realPath),
    temporaryDirectory: () => (readOnly ? HOST_ERRORS.denied : makeTemporaryDirectory(root)),
  }
}
