/**
 * Pairs brackets in one pass before parsing. The parser then looks past any group in one step, so it never has to
 * guess and go back, and it knows in advance which bracket lacks its partner.
 */
import type { Token, TokenKind } from '../../lexer/tokens.js'
import { followsOnlyTypes, type Vocabulary } from './contextual.js'

const OPENER_OF: Partial<Record<TokenKind, TokenKind>> = { ')': '(', ']': '[', '}': '{' }

// prettier-ignore
const OPERANDS = new Set<TokenKind>(['name', 'builtIn', 'proc', 'integer', 'float', 'char', 'string', 'true', 'false'])
// prettier-ignore
const OTHERS_IN_PATTERN_ARGUMENTS = new Set<TokenKind>([
  ',', ':', '.', '@', '+', '-', '*', '/', '%', '<<', '&', '^', '|', '~', 'not', '(', '[', '<', '>', '>>',
])
/** These may line up with the `{` that they are inside. */
const OUTDENTED = new Set<TokenKind>(['case', 'default', 'public', 'protected', 'private', '{'])
const CONTINUES_LINE = new Set<TokenKind>([
  'and',
  'or',
  '+',
  '-',
  '*',
  '/',
  '=',
  '!=',
  '<',
  '>',
  '..',
  '..<',
  '??',
  '&&',
  '||',
])

interface Pairing {
  tokens: Token[]
  /** Indices of the brackets that are open, among them each `<` that may still turn out to be one. */
  open: number[]
  openBraces: number
  /** For each open interpolation, the braces that were open before it, which nothing inside it can close. */
  bracesOutside: number[]
  /** How many more `{` than `}` are still unexplained. Indentation is trusted only while this is not 0. */
  excess: number
  unclosed: Map<number, number>
}

/** Sets each bracket's `partner`. Gives, for each `{` that has none, the index of the token before which it ends. */
export function pairBrackets(
  tokens: Token[],
  comparisons?: ReadonlySet<number>,
  vocabulary?: Vocabulary,
): Map<number, number> {
  const pairing: Pairing = { tokens, open: [], openBraces: 0, bracesOutside: [], excess: 0, unclosed: new Map() }
  const { open } = pairing
  for (const { kind } of tokens) pairing.excess += kind === '{' ? 1 : kind === '}' ? -1 : 0

  // A `{` after a header of several lines belongs with the header's first line.
  let indent = 0
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]
    const { kind } = token
    if (topOf(pairing)?.kind === '<' && (vocabulary?.choices.has(index) || !fitsPatternArguments(tokens, index))) {
      while (topOf(pairing)?.kind === '<') open.pop()
    }
    if (token.startsLine && !CONTINUES_LINE.has(tokens[index - 1]?.kind)) {
      indent = token.indent
      if (pairing.excess > 0) closeOutdented(pairing, index)
    }
    if (kind === '(' || kind === '[' || kind === '{') {
      token.indent = indent
      open.push(index)
      if (kind === '{') pairing.openBraces++
    } else if (kind === 'stringStart' || kind === 'stringMiddle' || kind === 'stringEnd') {
      if (kind !== 'stringStart') closeInterpolation(pairing, index)
      if (kind !== 'stringEnd') {
        open.push(index)
        pairing.bracesOutside.push(pairing.openBraces)
      }
    } else if (kind === '<') {
      if (tokens[index - 1]?.isWord && !comparisons?.has(tokens[index - 1].start)) open.push(index)
    } else if (kind === '>' || kind === '>>') {
      if (vocabulary?.splitAngles.has(open.at(-1)!) && tokens[index + 1].kind === '(') open.pop()
      else if (topOf(pairing)?.kind === '<') pair(pairing, index)
    } else if (kind === ')' || kind === ']' || kind === '}') {
      if (kind === '}') closeBrace(pairing, index)
      else closeBracket(pairing, index)
      if (token.partner >= 0) indent = tokens[token.partner].indent
    }
  }
  const usesIndentation = open.length > 0 && tokens.some((token) => token.indent > 0)
  while (open.length > 0) {
    const first = open.at(-1)! + 1
    const isEmpty = usesIndentation && tokens[first].startsLine && tokens[first].indent <= tokens[first - 1].indent
    abandon(pairing, isEmpty && !OUTDENTED.has(tokens[first].kind) ? first : tokens.length - 1)
  }
  return pairing.unclosed
}

const topOf = ({ tokens, open }: Pairing): Token | undefined =>
  open.length > 0 ? tokens[open[open.length - 1]] : undefined

function fitsPatternArguments(tokens: Token[], index: number): boolean {
  const { kind, isWord, startsLine } = tokens[index]
  const before = tokens[index - 1].kind
  const startsArgument = before === '<' || before === ','
  if (startsLine && !startsArgument && kind !== '>' && kind !== '>>') return false
  if (isWord && startsArgument && tokens[index + 1].kind === ':') return true
  if (kind === '?' || kind === '??')
    return followsOnlyTypes(tokens[index + 1]) || (kind === '?' && tokens[index + 1].kind === '(')
  if (!OPERANDS.has(kind)) return OTHERS_IN_PATTERN_ARGUMENTS.has(kind)
  return !OPERANDS.has(before) && before !== '>' && before !== ']'
}

function pair(pairing: Pairing, closer: number): void {
  const opener = pairing.open.pop()!
  pairing.tokens[opener].partner = closer
  pairing.tokens[closer].partner = opener
  if (pairing.tokens[opener].kind === '{') pairing.openBraces--
}

/** Gives up on the innermost open bracket. */
function abandon(pairing: Pairing, before: number): void {
  const opener = pairing.open.pop()!
  if (pairing.tokens[opener].kind !== '{') return
  pairing.unclosed.set(opener, before)
  pairing.openBraces--
  pairing.excess--
}

/** Ends the blocks that a line's indentation shows it to be outside of. */
function closeOutdented(pairing: Pairing, index: number): void {
  const { tokens, open } = pairing
  const { kind, indent } = tokens[index]
  const mayLineUp = kind === '}' || (OUTDENTED.has(kind) && (kind === 'case' || tokens[index + 1].kind === ':'))
  while (pairing.excess > 0 && topOf(pairing)?.kind === '{') {
    const opener = topOf(pairing)!
    const first = tokens[open.at(-1)! + 1]
    const isIndented = !first.startsLine || first.indent > opener.indent || OUTDENTED.has(first.kind)
    if (!isIndented || indent > opener.indent || (indent === opener.indent && mayLineUp)) return
    abandon(pairing, index)
  }
}

function closeBrace(pairing: Pairing, index: number): void {
  const top = topOf(pairing)
  const { startsLine, indent } = pairing.tokens[index]
  const isTall = top?.kind === '{' && pairing.tokens[pairing.open.at(-1)! + 1].startsLine
  const looksStray = startsLine ? top?.kind === '{' && indent > top.indent : isTall || top?.kind !== '{'
  if (pairing.openBraces <= (pairing.bracesOutside.at(-1) ?? 0) || (pairing.excess < 0 && looksStray)) {
    pairing.excess++
    return
  }
  while (topOf(pairing)!.kind !== '{') pairing.open.pop()
  pair(pairing, index)
}

function closeBracket(pairing: Pairing, index: number): void {
  const { tokens, open } = pairing
  const opener = OPENER_OF[tokens[index].kind]
  const top = topOf(pairing)?.kind
  if (top !== opener) {
    if (tokens[open[open.length - 2]]?.kind !== opener || isPiece(top) || (top === '{' && pairing.excess <= 0)) return
    abandon(pairing, index)
  }
  pair(pairing, index)
}

const isPiece = (kind: TokenKind | undefined): boolean => kind === 'stringStart' || kind === 'stringMiddle'

/** The partner of a string's piece is the next piece. */
function closeInterpolation(pairing: Pairing, index: number): void {
  while (!isPiece(topOf(pairing)!.kind)) abandon(pairing, index)
  pairing.tokens[pairing.open.pop()!].partner = index
  pairing.bracesOutside.pop()
}
