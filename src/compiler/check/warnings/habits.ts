/** Warnings about code that is legal, and seldom does what its author meant. */
import { textOf, type Span } from '../../../source/source.js'
import type { EnumMember, Expression as Node, StatementOf as NodeOf, SwitchCase } from '../../syntax/tree.js'
import type { Expression } from '../model/program.js'
import type { EnumType, Type } from '../model/types.js'
import { advice, replacement, warning } from '../report.js'
import type { Context } from '../state.js'

const SHOWN_MEMBERS = 12

const after = ({ file, end }: Span): Span => ({ file, start: end, end })

export function listOfNames(names: string[]): string {
  const shown = names.slice(0, SHOWN_MEMBERS).map((name) => `'${name}'`)
  return `${shown.join(', ')}${names.length > SHOWN_MEMBERS ? ` and ${names.length - SHOWN_MEMBERS} more` : ''}`
}

/** `body` is all of a lambda that gives nothing. */
export function warnOfIdleComparison(context: Context, body: Node): void {
  let first = body
  while (first.kind === 'group') first = first.value
  if (first.kind !== 'binary' || !['=', '!=', '<', '>', '<=', '>='].includes(first.operator)) return
  const { operator, operatorSpan, left, right } = first
  const assignment = `{ ${textOf(left)} := ${textOf(right)} }`
  const help =
    operator === '=' && ['name', 'member', 'index', 'subscript'].includes(left.kind)
      ? replacement(`to assign, write '${assignment}'`, body, assignment)
      : advice('give the lambda a body that does something')
  warning(context, operatorSpan, 'this compares, and the lambda gives nothing, so it has no effect', help)
}

export function warnOfEmptyCases(context: Context, cases: SwitchCase[]): void {
  for (const [index, each] of cases.slice(0, -1).entries()) {
    const { labels, guard, body } = each
    const next = cases[index + 1]
    if (body.statements.length > 0 || body.damaged || labels.length === 0) continue
    const idle = replacement(
      "if it is meant to do nothing, write 'break'",
      { ...body, end: body.start },
      ' break',
    ).help!
    const last = labels.at(-1)!
    const canMerge =
      next.labels.length > 0 &&
      !guard &&
      !next.guard &&
      [...labels, ...next.labels].every(({ binding, from }) => !binding && from.kind !== 'call')
    const textOfLabels = (all: typeof labels): string =>
      textOf({ ...all[0].from, end: (all.at(-1)!.to ?? all.at(-1)!.from).end })
    const merged = canMerge
      ? replacement(
          `to share the next one's body, write 'case ${textOfLabels(labels)}, ${textOfLabels(next.labels)}:'`,
          { ...after(last.to ?? last.from), end: next.labels[0].from.start },
          ', ',
        ).help!
      : []
    const span = { file: each.file, start: each.start, end: body.start }
    warning(context, span, 'this case does nothing: it does not go on to the next', { help: [...merged, ...idle] })
  }
}

export function warnOfMissingCases(context: Context, node: Span & { subject: Node }, missing: string[]): void {
  const closing = { file: node.file, start: node.end - 1, end: node.end - 1 }
  const help = replacement("add them, or 'default: break' to do nothing for the rest", closing, 'default: break ')
  warning(context, node.subject, `this 'switch' has no case for ${listOfNames(missing)}`, help)
}

/** `value` is what counting gives the member, which is not in the enum yet. */
export function warnOfCountedTwin(context: Context, type: EnumType, { name }: EnumMember, value: bigint): void {
  const members = [...type.members]
  const twin = members.find(([, member]) => member.value === value)
  if (!twin) return
  const free = members.reduce((highest, [, member]) => (member.value > highest ? member.value : highest), value) + 1n
  const help = replacement(`give it a value of its own, as in '${name.text} := ${free}'`, after(name), ` := ${free}`)
  warning(context, name, `'${name.text}' counts on to ${value}, which is the value of '${twin[0]}'`, help)
}

const isLiteral = (node: Node): boolean =>
  node.kind === 'integer' ||
  node.kind === 'char' ||
  (node.kind === 'unary' && node.operator === '-' && isLiteral(node.operand))

export function warnOfEmptyRange(context: Context, node: NodeOf<'range'>, from: Expression, to: Expression): void {
  if (node.step || !isLiteral(node.to) || to.kind !== 'constant') return
  const isFalling = isLiteral(node.from) && from.kind === 'constant' && from.value > to.value
  const isFromSize = to.value === 0n && /\.size\(\)( ?- ?1)?$/.test(textOf(node.from))
  if (!isFalling && !isFromSize) return
  const message = isFalling ? 'this range is empty, since a range counts up' : 'this range counts up, not down to 0'
  const span = { file: node.file, start: node.from.start, end: node.to.end }
  warning(context, span, message, replacement("to count down, add '-> -1'", after(node.to), ' -> -1'))
}

/** `span` is a call of the library's `sum`, and `name` is that word in it. */
export function warnOfNarrowSum(context: Context, span: Span, name: Span, type: Type): void {
  if (type.kind !== 'integer' || type.bits >= 32 || span.file.library) return
  const wide = 'reduce(0, (total, each) => total + each)'
  const help = replacement(`to add up in an int, call '${wide}'`, { ...name, end: span.end }, wide)
  warning(context, name, `this sum is of type ${type.name}, and wraps around when it no longer fits`, help)
}
