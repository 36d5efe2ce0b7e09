import { readFileSync, statSync } from 'node:fs'
import type { SourceFile } from '../source/source.js'
import { check, type Analysis, type CheckOptions } from './check/index.js'

export type { Analysis }
export type AnalyzeOptions = Partial<CheckOptions>

/** Only a regular file: reading a device or a pipe might never end. */
function readFromDisk(path: string): Uint8Array | undefined {
  try {
    return statSync(path).isFile() ? readFileSync(path) : undefined
  } catch {
    return undefined
  }
}

/** Parses and checks a program. Imports come from the file system unless `readFile` says otherwise. */
export function analyze(root: SourceFile, options: AnalyzeOptions = {}): Analysis {
  return check(root, { ...options, readFile: options.readFile ?? readFromDisk })
}
