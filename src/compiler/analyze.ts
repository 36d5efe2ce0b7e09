import { basename, dirname, isAbsolute, join, readFromDisk, realPathOnDisk, relative, resolve } from '../files/disk.js'
import type { SourceFile } from '../source/source.js'
import { check, type Analysis, type CheckOptions } from './check/index.js'
import type { FileSystem } from './check/units.js'

export type { Analysis }

export interface FileOptions {
  /** Supplies imported files, in place of the disk. */
  readFile?: FileSystem['read']
  /** Follows the links in a path, or gives nothing if there is no such file. With `readFile` alone there are no links. */
  realPath?: (path: string) => string | undefined
}

export type AnalyzeOptions = FileOptions & Omit<CheckOptions, 'files'>

function fileSystemOf({ readFile, realPath = readFile ? undefined : realPathOnDisk }: FileOptions): FileSystem {
  const identities = new Map<string, string>()
  const identify = (path: string): string => {
    // A file that is not on the disk, such as an editor's new one, may still be in a folder that is.
    const inFolder = (): string => resolve(realPath?.(dirname(path)) ?? dirname(path), basename(path))
    if (!identities.has(path)) identities.set(path, realPath?.(path) ?? inFolder())
    return identities.get(path)!
  }
  const beside = (importer: string, written: string): string => {
    if (isAbsolute(written)) return written
    const [asWritten, meant] = [importer, identify(importer)].map((path) => join(dirname(path), written))
    if (identify(asWritten) === identify(meant)) return asWritten
    return isAbsolute(importer) ? meant : relative('.', meant)
  }
  function* locate(importer: string, written: string): Iterable<string> {
    yield beside(importer, written)
    // As in Node, a path that says where it starts is no package's.
    if (isAbsolute(written) || /^\.\.?[/\\]/.test(written)) return
    for (
      let folder = dirname(identify(importer)), below = '';
      folder !== below;
      [folder, below] = [dirname(folder), folder]
    ) {
      const path = join(folder, 'node_modules', written)
      if (basename(folder) !== 'node_modules') yield isAbsolute(importer) ? path : relative('.', path)
    }
  }
  return { read: readFile ?? readFromDisk, locate, identify }
}

/** Parses and checks a program. Imports come from the disk unless `readFile` says otherwise. */
export function analyze(root: SourceFile, options: AnalyzeOptions = {}): Analysis {
  return check(root, { ...options, files: fileSystemOf(options) })
}
