/** From pieces to a document: statements on lines of their own, and the places where long ones break. */
import type { TokenKind } from '../../lexer/tokens.js'
import { BREAK, FILL, group, hasBreak, indent, MAY_BREAK, SPACE_OR_BREAK, type Document } from './document.js'
import { breaksForComments, commentsBefore, gapBefore } from './gaps.js'
import type { Piece } from './pieces.js'
import type { Chain, Roles } from './roles.js'

interface Layout {
  pieces: Piece[]
  roles: Roles
}

/** Pieces by index, from the first up to but not including the second. */
type Range = [from: number, to: number]

const BETWEEN_ITEMS = { first: true, last: true }
const BEFORE_FIRST_ITEM = { first: false, last: true }

export function layOutFile(pieces: Piece[], roles: Roles): Document {
  const end = pieces.length - 1
  // As if a line came before the file, so that a comment at its start is not taken for one that ends a line.
  const [first = pieces[0]] = pieces[0].comments
  first.breaksBefore = 1
  return [layOutItems({ pieces, roles }, [0, end], BREAK), commentsBefore(pieces[end], end > 0), BREAK]
}

/** Cuts the range before each piece that passes the test and is in no bracket of its own. */
function split({ pieces }: Layout, [from, to]: Range, startsPart: (index: number) => boolean): Range[] {
  const parts: Range[] = []
  for (let index = from; index < to; index = Math.max(index, pieces[index].closer) + 1) {
    if (index > from && !startsPart(index)) continue
    if (index > from) parts.at(-1)![1] = index
    parts.push([index, to])
  }
  return parts
}

const isSection = ({ pieces }: Layout, index: number): boolean =>
  /^(public|protected|private)$/.test(pieces[index].kind) &&
  pieces[index + 1].kind === ':' &&
  pieces[index - 1].kind !== '.'

const splitItems = (layout: Layout, range: Range): Range[] =>
  split(layout, range, (index) => layout.roles.itemStarts.has(layout.pieces[index].start) || isSection(layout, index))

/** Statements or members, each with the gap before it. `opening` is the gap before the first. */
function layOutItems(layout: Layout, range: Range, opening: Document, followsOthers = false): Document {
  return splitItems(layout, range).map(([from, to], position) => {
    const piece = layout.pieces[from]
    const gap =
      position === 0 && !followsOthers
        ? gapBefore(piece, opening, BEFORE_FIRST_ITEM)
        : gapBefore(piece, BREAK, BETWEEN_ITEMS)
    return [isSection(layout, from) ? indent(gap, -1) : gap, group(layOutRun(layout, [from, to], FILL))]
  })
}

/** Pieces that follow each other on a line. `afterComma` is the gap after a comma that is in no bracket. */
function layOutRun(layout: Layout, [from, to]: Range, afterComma: Document = ' '): Document {
  const { pieces, roles } = layout
  const parts: Document[] = []
  for (let index = from; index < to;) {
    const piece = pieces[index]
    if (index > from) parts.push(gapInRun(layout, index, afterComma))
    const chain = takeChain(roles, piece)
    if (chain) {
      const end = indexAfter(pieces, index, chain.end)
      parts.push(layOutChain(layout, [index, end], chain))
      index = end
    } else if (piece.closer >= 0) {
      parts.push(layOutBrackets(layout, index))
      index = piece.closer + 1
    } else {
      parts.push(piece.text)
      index++
    }
  }
  return parts
}

const ALIGNED_WITH_STATEMENT = new Set<TokenKind>(['{', 'else', 'catch', 'while', 'until'])

function gapInRun({ pieces }: Layout, index: number, afterComma: Document): Document {
  const piece = pieces[index]
  const before = pieces[index - 1]
  const isAfterAttribute = before.kind === 'attribute'
  const gap = gapBefore(piece, before.kind === ',' ? afterComma : piece.hasSpace ? ' ' : '')
  return typeof gap === 'string' || isAfterAttribute || ALIGNED_WITH_STATEMENT.has(piece.kind) ? gap : indent(gap)
}

/** The outermost chain that starts at the piece and has not been laid out. One inside verbatim text never is. */
function takeChain(roles: Roles, piece: Piece): Chain | undefined {
  const chain = roles.chains.get(piece.start)?.shift()
  return chain && chain.end > piece.end ? chain : undefined
}

function indexAfter(pieces: Piece[], from: number, offset: number): number {
  let index = from
  while (pieces[index].end < offset) index = Math.max(index + 1, pieces[index].closer)
  return index + 1
}

function layOutChain(layout: Layout, range: Range, { breaks, isCalls, inHeader }: Chain): Document {
  const { pieces } = layout
  const [first, ...others] = split(layout, range, (index) =>
    breaks.has(isCalls ? pieces[index - 1].end : pieces[index].start),
  )
  const head = layOutRun(layout, first)
  const tail = others.map((part) => [
    gapBefore(pieces[part[0]], isCalls ? MAY_BREAK : SPACE_OR_BREAK),
    layOutRun(layout, part),
  ])
  return group([head, indent(tail, inHeader ? 2 : 1)])
}

function layOutBrackets(layout: Layout, opener: number): Document {
  const { pieces, roles } = layout
  const { kind, start, closer } = pieces[opener]
  const role = kind === '{' ? roles.braces.get(pieces[closer].end) : undefined
  if (role === 'block') return layOutBlock(layout, opener)
  if (role === 'lambda') return group(layOutBlock(layout, opener))
  if (role === 'cases') return enclose(layout, opener, layOutCases(layout, [opener + 1, closer]), BREAK)
  const firstMethod = role === 'enum' ? roles.firstMethods.get(pieces[closer].end) : undefined
  if (firstMethod !== undefined) return layOutEnumWithMethods(layout, opener, firstMethod)
  const isLambdaHead = kind === '(' && pieces[opener - 1]?.kind === 'proc' && pieces[opener - 2]?.kind !== '.'
  const isList = kind === '{' || (kind === '(' && !roles.unbreakable.has(start) && !isLambdaHead)
  if (isList) return layOutList(layout, opener, role === 'enum' ? SPACE_OR_BREAK : MAY_BREAK)
  const inside =
    closer > opener + 1 ? [indent(gapBefore(pieces[opener + 1], '')), layOutRun(layout, [opener + 1, closer])] : []
  return [pieces[opener].text, inside, gapBefore(pieces[closer], ''), pieces[closer].text]
}

/** The brackets around indented contents. `closing` is the gap before the closer. */
function enclose({ pieces }: Layout, opener: number, contents: Document, closing: Document): Document {
  const closer = pieces[pieces[opener].closer]
  const isEmpty = pieces[opener].closer === opener + 1
  if (isEmpty && closer.comments.length === 0) return pieces[opener].text + closer.text
  const comments = commentsBefore(closer, !isEmpty)
  const gap = breaksForComments(closer) || (isEmpty && closing === BREAK) ? BREAK : closing
  return [pieces[opener].text, indent([contents, comments]), gap, closer.text]
}

const isOnSameLine = (piece: Piece): boolean => piece.breaksBefore === 0 && !breaksForComments(piece)

/** A block of one statement stays on one line if it was written so and fits. */
function layOutBlock(layout: Layout, opener: number): Document {
  const { pieces } = layout
  const { closer } = pieces[opener]
  const inside: Range = [opener + 1, closer]
  const mayShareLine =
    isOnSameLine(pieces[opener + 1]) && isOnSameLine(pieces[closer]) && splitItems(layout, inside).length <= 1
  const edge = mayShareLine ? SPACE_OR_BREAK : BREAK
  return enclose(layout, opener, layOutItems(layout, inside, edge), edge)
}

/** One member to a line, and then the methods after a blank line. */
function layOutEnumWithMethods(layout: Layout, opener: number, firstMethod: number): Document {
  const { pieces } = layout
  const { closer } = pieces[opener]
  let middle = opener + 1
  while (pieces[middle].start < firstMethod && !isSection(layout, middle)) middle++
  const members = split(layout, [opener + 1, middle], (index) => pieces[index - 1].kind === ',').map(
    (range, position) => [
      gapBefore(pieces[range[0]], BREAK, position === 0 ? BEFORE_FIRST_ITEM : BETWEEN_ITEMS),
      layOutRun(layout, range),
    ],
  )
  const first = pieces[middle].comments.find(({ breaksBefore }) => breaksBefore > 0) ?? pieces[middle]
  first.breaksBefore = 2
  return enclose(layout, opener, [members, layOutItems(layout, [middle, closer], BREAK, members.length > 0)], BREAK)
}

function layOutCases(layout: Layout, range: Range): Document {
  const { pieces, roles } = layout
  const startsCase = (index: number): boolean =>
    /^(case|default)$/.test(pieces[index].kind) && roles.itemStarts.has(pieces[index].start)
  return split(layout, range, startsCase).map(([from, to], position) => {
    const [head, ...statements] = splitItems(layout, [from, to])
    const gap = gapBefore(pieces[from], BREAK, position === 0 ? BEFORE_FIRST_ITEM : BETWEEN_ITEMS)
    const labels = group(indent(layOutRun(layout, head, FILL)))
    const body: Range = [head[1], to]
    const mayShareLine = statements.length === 1 && isOnSameLine(pieces[head[1]])
    if (mayShareLine && pieces[head[1]].kind === '{') return [gap, labels, layOutItems(layout, body, ' ')]
    return [gap, group([labels, indent(layOutItems(layout, body, mayShareLine ? SPACE_OR_BREAK : BREAK))])]
  })
}

const TRAILING_COMMA: Document = { kind: 'ifBroken', text: ',' }
const PLAIN_VALUES = new Set<TokenKind>(['integer', 'float', 'char', 'string', 'true', 'false', '-', ','])

/**
 * A list that does not fit has one item to a line. Only a literal of plain values fills its lines instead. A literal
 * or an enum that starts on a line of its own stays broken, and plain values keep their rows.
 */
function layOutList(layout: Layout, opener: number, edge: Document): Document {
  const { pieces, roles } = layout
  const { kind, closer } = pieces[opener]
  const ranges = split(layout, [opener + 1, closer], (index) => pieces[index - 1].kind === ',')
  const staysBroken = kind === '{' && ranges.length > 0 && !isOnSameLine(pieces[opener + 1])
  const fills =
    kind === '{' &&
    edge === MAY_BREAK &&
    ranges.every(
      ([from, to]) => to - from <= 3 && pieces.slice(from, to).every((piece) => PLAIN_VALUES.has(piece.kind)),
    )

  const items = ranges.map((range) => layOutRun(layout, range))
  const contents = ranges.map(([from], position) => {
    const piece = pieces[from]
    if (position === 0) return [gapBefore(piece, staysBroken ? BREAK : edge), items[0]]
    const startsRow = staysBroken && !(fills && isOnSameLine(piece))
    const separator = startsRow ? BREAK : fills ? FILL : SPACE_OR_BREAK
    return [gapBefore(piece, separator, startsRow ? BETWEEN_ITEMS : undefined), items[position]]
  })
  const whole = enclose(layout, opener, items.length > 0 ? [contents, TRAILING_COMMA] : [], edge)

  // A last argument that ends in a lambda's body may open on the call's own line.
  const endsInBody =
    kind === '(' && roles.braces.get(pieces[closer - 1].end) === 'lambda' && pieces[closer - 2].kind !== '{'
  const hasComments = pieces[closer].comments.length > 0 || ranges.some(([from]) => pieces[from].comments.length > 0)
  const leading = items.slice(0, -1).map((item) => [item, ' '])
  if (!endsInBody || hasComments || hasBreak(leading)) return group(whole)
  return group(whole, ['(', { kind: 'flat', contents: leading }, items.at(-1)!, ')'])
}
