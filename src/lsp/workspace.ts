/** The files that the editor has open, those on the disk, and their analyses. */
import { readdirSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Location, Position, Range } from 'vscode-languageserver/node'
import { analyze } from '../compiler/analyze.js'
import { readFromDisk, realPathOnDisk } from '../files/disk.js'
import { parseFile } from '../compiler/syntax/parser.js'
import { attempt } from '../portable/attempt.js'
import { decodeSource, MAX_SOURCE_BYTES } from '../source/decode.js'
import { lineStartsOf, positionOf, type SourceFile, type Span } from '../source/source.js'
import { snapshotFrom, type Snapshot } from './language/snapshot.js'

interface WatchedSnapshot extends Snapshot {
  /** The paths whose change would change the result, among them imports that were not found. */
  reads: Set<string>
}

export interface OpenFile {
  uri: string
  version: number
  file: SourceFile
  snapshot?: WatchedSnapshot
}

export interface Workspace {
  /** By path. */
  open: Map<string, OpenFile>
  folders: string[]
  /** The folder that holds `lib/`. */
  home: string
}

/** Texts by path, which stand in for what the editor and the disk have. */
export type Overrides = ReadonlyMap<string, string>

/** A search of a huge folder, such as a home folder, stops after this many entries. */
const MAX_SEARCHED_ENTRIES = 50_000

/** A buffer that is no file gets a path that no file has. */
export function pathOf(uri: string): string {
  try {
    return resolve(fileURLToPath(uri))
  } catch {
    return resolve(encodeURIComponent(uri))
  }
}

export function uriOf({ open, home }: Workspace, { path, library }: SourceFile): string {
  return open.get(path)?.uri ?? pathToFileURL(library ? join(home, path) : path).href
}

export function positionAt(file: SourceFile, offset: number): Position {
  const { line, column } = positionOf(file, offset)
  return { line: line - 1, character: column - 1 }
}

/** A position past the end of its line, or of the file, means that end. */
export function offsetAt(file: SourceFile, { line, character }: Position): number {
  const starts = lineStartsOf(file)
  if (line >= starts.length) return file.text.length
  const start = starts[Math.max(line, 0)]
  return start + Math.min(Math.max(character, 0), file.text.slice(start, starts[line + 1]).search(/[\r\n]|$/))
}

export const rangeOf = ({ file, start, end }: Span): Range => ({
  start: positionAt(file, start),
  end: positionAt(file, end),
})

export const locationOf = (workspace: Workspace, span: Span): Location => ({
  uri: uriOf(workspace, span.file),
  range: rangeOf(span),
})

/** Forgets every analysis that read the file. */
export function invalidate({ open }: Workspace, path: string): void {
  for (const each of open.values()) if (each.snapshot?.reads.has(path)) each.snapshot = undefined
}

export function setText(workspace: Workspace, uri: string, version: number, text: string): void {
  const path = pathOf(uri)
  // A byte-order mark that the editor passes on still takes up a column.
  workspace.open.set(path, { uri, version, file: { path, text: text.replace(/^\ufeff/, ' '), library: false } })
  invalidate(workspace, path)
}

export function sourceAt({ open }: Workspace, path: string): SourceFile | undefined {
  if (open.has(path)) return open.get(path)!.file
  const bytes = readFromDisk(path, MAX_SOURCE_BYTES)
  return bytes && decodeSource(path, bytes).file
}

export function analyzeFile(workspace: Workspace, file: SourceFile, overrides?: Overrides): WatchedSnapshot {
  const reads = new Set([file.path])
  const readFile = (path: string): string | Uint8Array | undefined => {
    reads.add(resolve(path))
    return overrides?.get(path) ?? workspace.open.get(resolve(path))?.file.text ?? readFromDisk(path, MAX_SOURCE_BYTES)
  }
  const realPath = (path: string): string | undefined => {
    const real = realPathOnDisk(path)
    if (real !== undefined) reads.add(real)
    return real
  }
  const snapshot = snapshotFrom(file, analyze(file, { readFile, realPath, index: true }))
  // The library's own files are reached by going to a definition. They are no programs, so only their syntax counts.
  if (dirname(dirname(file.path)) === join(workspace.home, 'lib')) parseFile(file, (snapshot.diagnostics = []))
  return { ...snapshot, reads }
}

export function snapshotOf(workspace: Workspace, opened: OpenFile): Snapshot {
  return (opened.snapshot ??= analyzeFile(workspace, opened.file))
}

/** The open files, those beside `near`, and those anywhere in the workspace's folders. */
export function sourcePaths({ open, folders }: Workspace, near: string): Set<string> {
  const paths = new Set(open.keys())
  const pending = [{ folder: dirname(near), isDeep: false }, ...folders.map((folder) => ({ folder, isDeep: true }))]
  let searched = 0
  for (const { folder, isDeep } of pending) {
    for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (++searched > MAX_SEARCHED_ENTRIES) return paths
      const { name } = entry
      if (name.endsWith('.xx')) paths.add(join(folder, name))
      else if (isDeep && entry.isDirectory() && !name.startsWith('.') && name !== 'node_modules') {
        pending.push({ folder: join(folder, name), isDeep })
      }
    }
  }
  return paths
}
