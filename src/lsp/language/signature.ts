/** Signature help, and the hints that name the parameters of literal arguments. */
import { FORWARDED } from '../../compiler/check/calls/binder.js'
import type { Callable } from '../../compiler/check/state.js'
import type { Expression } from '../../compiler/syntax/tree.js'
import { textOf, type Span } from '../../source/source.js'
import { bindSoFar, labelOf, labelsOf, likeliestCandidate, openSlots, parametersOf } from './calls.js'
import type { CallAtCursor, Cursor } from './mending.js'
import { describeParameters, documentationOf, signatureHead } from './describe.js'
import { occurrencesOf } from './occurrences.js'
import type { Snapshot } from './snapshot.js'

export interface Signature {
  code: string
  documentation?: string
  /** Each is a range of `code`. */
  parameters: { start: number; end: number; documentation?: string }[]
  /** The parameter that the argument under the cursor goes to, if any does. */
  active?: number
}

export interface SignatureHelp {
  signatures: Signature[]
  likeliest: number
}

export interface LabelHint {
  offset: number
  label: string
}

/** The slot of the argument under the cursor: by its label, by its position, or else the next that a label could fill. */
function activeSlot(
  { call, earlier, current, later }: CallAtCursor,
  callable: Callable,
  typed: string,
): number | undefined {
  const label = current && labelOf(current)
  const slot = bindSoFar(call, callable, label === undefined ? [...labelsOf(earlier), undefined] : [label])?.at(-1)
  const parameters = parametersOf(call, callable)
  if (slot !== undefined) return slot === FORWARDED ? parameters.length : slot
  if (label !== undefined) return undefined
  return openSlots(call, callable, labelsOf([...earlier, ...later])).find((each) =>
    parameters[each].labels[0].startsWith(typed),
  )
}

function signatureOf(at: CallAtCursor, callable: Callable, typed: string): Signature {
  const isBuiltIn = callable.span.file.library && callable.visibility === 'private' && !callable.owner
  let code = `${isBuiltIn ? textOf(at.call.span).split('(')[0] : signatureHead(callable)}(`
  const parameters = describeParameters(callable).map((parameter, position) => {
    if (position > 0) code += ', '
    const start = code.length
    code += parameter.code
    return { start, end: code.length, documentation: parameter.documentation }
  })
  const slot = activeSlot(at, callable, typed)
  const active = slot !== undefined && slot < parameters.length ? slot : undefined
  return { code: `${code})`, documentation: documentationOf(callable), parameters, active }
}

export function signatureHelp({ call: at, word }: Cursor): SignatureHelp | undefined {
  if (!at || at.call.candidates.length === 0) return undefined
  const { candidates } = at.call
  const signatures = candidates.map((callable) => signatureOf(at, callable, textOf(word)))
  const hasRoom = ({ active }: Signature): boolean => active !== undefined
  const fitting = Math.max(0, candidates.indexOf(likeliestCandidate(at.call)!))
  const isFull = !at.current && !hasRoom(signatures[fitting]) && signatures.some(hasRoom)
  return { signatures, likeliest: isFull ? signatures.findIndex(hasRoom) : fitting }
}

function isLiteral(value: Expression): boolean {
  if (value.kind === 'unary') return value.operator === '-' && isLiteral(value.operand)
  return /^(integer|float|char|bool|string|null|array|map)$/.test(value.kind)
}

export function labelHints(snapshot: Snapshot, { file, start, end }: Span): LabelHint[] {
  occurrencesOf(snapshot)
  const hints = new Map<number, string>()
  for (const call of snapshot.index.calls) {
    if (call.span.file !== file || call.span.end < start || call.span.start > end) continue
    const callable = likeliestCandidate(call)
    if (!callable || (!call.chosen && call.candidates.length > 1)) continue
    // The slots after a spread are not known from the labels alone.
    const count = call.arguments.findIndex((argument) => argument.kind !== 'value' || argument.label)
    const positional = count < 0 ? call.arguments : call.arguments.slice(0, count)
    const parameters = parametersOf(call, callable)
    for (const [position, slot] of (bindSoFar(call, callable, labelsOf(positional)) ?? []).entries()) {
      const argument = positional[position]
      const { labels = [], passing, rest } = parameters[slot] ?? {}
      if (argument.kind !== 'value' || !isLiteral(argument.value) || argument.start < start || argument.start > end)
        continue
      if (labels.length === 0 || passing === 'positional' || rest) continue
      hints.set(argument.start, labels[0])
    }
  }
  return [...hints].sort(([a], [b]) => a - b).map(([offset, label]) => ({ offset, label }))
}
