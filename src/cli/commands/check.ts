import { check } from '../../compiler/pipeline.js'
import { publishDiagnostic } from '../../embed/diagnostics.js'
import type { Diagnostic } from '../../source/diagnostic.js'
import { isFatal, printDiagnostics, readSource } from '../compiling.js'
import { STATUS } from '../failure.js'
import { forEachSource } from '../source-files.js'
import { writeOutput } from '../terminal.js'

export function checkFiles(words: string[], { json }: { json?: boolean }): number {
  // A file that several of the named ones import is reported once.
  const reported = new Map<string, Diagnostic>()
  const isNew = (diagnostic: Diagnostic): boolean => {
    const key = `${diagnostic.span.file.path}:${diagnostic.span.start}:${diagnostic.message}`
    return !reported.has(key) && !!reported.set(key, diagnostic)
  }
  const status = forEachSource(words, (file) => {
    const { diagnostics } = check(readSource(file))
    const fresh = diagnostics.filter(isNew)
    if (!json) printDiagnostics(fresh)
    return diagnostics.some(isFatal) ? STATUS.badInput : STATUS.success
  })
  if (json) writeOutput(`${JSON.stringify([...reported.values()].map(publishDiagnostic), undefined, 2)}\n`)
  return status
}
