/** Warnings about literals that mean something else in other languages. */
import type { Span } from '../../../source/source.js'
import { textOf } from '../../../source/source.js'
import type { ExpressionOf as NodeOf } from '../../syntax/tree.js'
import { replacement, warning } from '../report.js'
import type { Context, Scope } from '../state.js'

export function warnOfLeadingZero(context: Context, node: NodeOf<'integer'>): void {
  if (node.value < 8n || node.file.text[node.start] !== '0') return
  const digits = /^0+([0-7][0-7_]*)$/.exec(textOf(node))?.[1]
  if (digits === undefined) return
  warning(context, node, `'${textOf(node)}' is the decimal number ${node.value}: a leading 0 does not make it octal`, {
    help: [
      ...replacement(`for octal, write '0o${digits}'`, node, `0o${digits}`).help!,
      ...replacement(`for decimal, write '${digits}'`, node, digits).help!,
    ],
  })
}

function isVariable(context: Context, name: string): boolean {
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent)
    if (scope.symbols.get(name)?.kind === 'variable' || scope.class?.fieldEntries.has(name)) return true
  return false
}

/** An octal escape, any other escape, or `${…}` around something that starts with a name. */
const SUSPECTS = /\\(0[0-7]{1,2})|\\.|\$\{(([\p{L}_][\p{L}\p{N}_]*)(?:[.[(][^{}"\\]*| [-+*/%] [^{}"\\]*)?)\}/gu

export function warnOfForeignText(context: Context, node: NodeOf<'string'>): void {
  const { file, start } = node
  const text = textOf(node)
  if (file.library || text.startsWith('r') || !(text.includes('\\0') || text.includes('${'))) return
  const inner = node.parts.filter((part) => typeof part !== 'string')
  for (const { 0: written, 1: octal, 2: code, 3: name, index } of text.matchAll(SUSPECTS)) {
    const span: Span = { file, start: start + index, end: start + index + written.length }
    if (inner.some((part) => part.start <= span.start && span.start < part.end)) continue
    if (octal) {
      const escape = `\\x${parseInt(octal, 8).toString(16).padStart(2, '0')}`
      const message = `'${written}' is a zero byte and then the text '${octal.slice(1)}': there are no octal escapes`
      warning(context, span, message, replacement(`write '${escape}'`, span, escape))
    }
    // In the replacement for a regular expression, `${name}` is a group.
    if (name && isVariable(context, name) && !new RegExp(`\\(\\?P?<${name}>`).test(file.text)) {
      const help = replacement(`to put its value in, write '\\(${code})'`, span, `\\(${code})`)
      warning(context, span, `'${written}' is plain text here`, help)
    }
  }
}
