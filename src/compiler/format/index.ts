/** The formatter: one style, and no options. */
import type { Diagnostic } from '../../source/diagnostic.js'
import { tokenize } from '../../lexer/lexer.js'
import type { SourceFile } from '../../source/source.js'
import { parseFile, parseTokens } from '../syntax/parser.js'
import { sameTree } from '../syntax/walk.js'
import { print } from './document.js'
import { layOutFile } from './layout.js'
import { piecesOf } from './pieces.js'
import { findRoles } from './roles.js'

/** Gives the formatted text, or else adds to `diagnostics` why there is none. */
export function formatSource(file: SourceFile, diagnostics: Diagnostic[]): string | undefined {
  const reported = diagnostics.length
  const lexed = tokenize(file)
  const { statements } = parseTokens(file, lexed, diagnostics)
  if (diagnostics.length > reported) return undefined

  const roles = findRoles(statements)
  const text = print(layOutFile(piecesOf(file.text, lexed, roles), roles)).trimStart()
  if (text === file.text) return text

  // Line breaks have meaning, so the result is read back before anyone's file is replaced with it.
  const mistakes: Diagnostic[] = []
  const reread = parseFile({ path: file.path, text, library: false }, mistakes).statements
  if (mistakes.length === 0 && sameTree(statements, reread)) return text
  const changed = statements.find((statement, index) => !sameTree([statement], [reread[index]])) ?? statements[0]
  diagnostics.push({
    severity: 'error',
    span: { file, start: changed?.start ?? 0, end: changed?.start ?? 0 },
    message: 'this cannot be formatted without changing its meaning, so the file is left as it is',
  })
  return undefined
}
