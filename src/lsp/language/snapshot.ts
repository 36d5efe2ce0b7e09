/**
 * What an editor knows of one program. The files in this folder answer questions about it in offsets and plain text,
 * with nothing of Node or of the protocol, so the language server and the playground share them.
 */
import type { EditorIndex } from '../../compiler/check/editor/index.js'
import type { Analysis } from '../../compiler/check/index.js'
import type { Diagnostic } from '../../source/diagnostic.js'
import type { SourceFile } from '../../source/source.js'

/** A file checked as the root of a program. */
export interface Snapshot {
  file: SourceFile
  diagnostics: Diagnostic[]
  index: EditorIndex
}

/** The analysis must have been made with `index`. */
export function snapshotFrom(file: SourceFile, { diagnostics, index }: Analysis): Snapshot {
  // Questions about the program may make the checker report more, so the diagnostics are copied now.
  return { file, diagnostics: diagnostics.filter(({ span }) => !span.file.library), index: index! }
}
