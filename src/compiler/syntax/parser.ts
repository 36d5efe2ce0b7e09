/** The parser's entry. It always gives a tree: what it cannot read, it reports and leaves out or marks as invalid. */
import type { Diagnostic } from '../../source/diagnostic.js'
import { tokenize, type Lexed } from '../../lexer/lexer.js'
import type { SourceFile } from '../../source/source.js'
import { parseStatements } from './blocks.js'
import { pairBrackets } from './brackets.js'
import { vocabularyOf } from './contextual.js'
import type { Parser } from './cursor.js'
import { complain } from './mistakes.js'
import type { ParsedFile } from './tree.js'

/**
 * Adds the file's syntax errors to `diagnostics`, in the order of the text. `comparisons` has the starts of names that
 * are known to be no patterns, so that a `<` after one compares.
 */
export function parseFile(file: SourceFile, diagnostics: Diagnostic[], comparisons?: ReadonlySet<number>): ParsedFile {
  return parseTokens(file, tokenize(file), diagnostics, false, comparisons)
}

/** `baseIsKeyword` is for the body of a method that is parsed apart from its class. */
export function parseTokens(
  file: SourceFile,
  { tokens, mistakes }: Lexed,
  diagnostics: Diagnostic[],
  baseIsKeyword = false,
  comparisons?: ReadonlySet<number>,
): ParsedFile {
  const vocabulary = vocabularyOf(tokens)
  const parser: Parser = {
    file,
    tokens,
    index: 0,
    token: tokens[0],
    unclosed: pairBrackets(tokens, comparisons, vocabulary),
    vocabulary,
    statementStart: 0,
    linesMatter: true,
    within: 'plain',
    baseIsKeyword,
    inGenerator: false,
    yields: 0,
    depth: 0,
    deepest: 0,
    diagnostics: [],
    faultyLines: new Set(),
    doubtfulLines: new Set(),
    allowed: [],
    failures: 0,
    recovering: false,
    reportedDepth: false,
    lostMember: false,
    misusedKeywords: new Set(),
  }
  for (const { span, message, help } of mistakes) complain(parser, span, message, help?.[0])
  const statements = parseStatements(parser, () => false)
  for (const diagnostic of parser.diagnostics.sort((a, b) => a.span.start - b.span.start)) diagnostics.push(diagnostic)
  return { file, statements, doubtfulLines: parser.doubtfulLines, allowed: parser.allowed, tokenCount: tokens.length }
}
