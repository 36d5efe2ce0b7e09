/** Signature help, and the hints that name the parameters of literal arguments. */
import {
  InlayHintKind,
  type InlayHint,
  type SignatureHelp,
  type SignatureInformation,
} from 'vscode-languageserver/node'
import { FORWARDED } from '../compiler/check/calls/binder.js'
import type { Callable } from '../compiler/check/state.js'
import type { Expression } from '../compiler/syntax/tree.js'
import { textOf, type Span } from '../source/source.js'
import { bindSoFar, labelOf, labelsOf, likeliestCandidate, openSlots, parametersOf } from './calls.js'
import type { CallAtCursor, Cursor } from './mending.js'
import { describeParameters, documentationOf, markdown, signatureHead } from './describe.js'
import { occurrencesOf } from './occurrences.js'
import { rangeOf, type Snapshot } from './workspace.js'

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

export function signatureHelp({ call: at, word }: Cursor): SignatureHelp | null {
  if (!at || at.call.candidates.length === 0) return null
  const { call } = at
  const signatures = call.candidates.map((callable): SignatureInformation => {
    const described = describeParameters(callable)
    const isBuiltIn = callable.span.file.library && callable.visibility === 'private' && !callable.owner
    let label = `${isBuiltIn ? textOf({ ...call.span, end: call.span.start + textOf(call.span).indexOf('(') }) : signatureHead(callable)}(`
    const parameters = described.map(({ code, documentation }, position) => {
      const start = label.length + (position > 0 ? ', '.length : 0)
      label += position > 0 ? `, ${code}` : code
      return {
        label: [start, label.length] as [number, number],
        documentation: documentation && markdown(documentation),
      }
    })
    const documentation = documentationOf(callable)
    return {
      label: `${label})`,
      documentation: documentation && markdown(documentation),
      parameters,
      // One past the last stands for none.
      activeParameter: activeSlot(at, callable, textOf(word)) ?? parameters.length,
    }
  })
  const hasRoom = ({ activeParameter, parameters }: SignatureInformation): boolean =>
    activeParameter! < parameters!.length
  const likeliest = Math.max(0, call.candidates.indexOf(likeliestCandidate(call)!))
  const isFull = !at.current && !hasRoom(signatures[likeliest]) && signatures.some(hasRoom)
  const activeSignature = isFull ? signatures.findIndex(hasRoom) : likeliest
  return { signatures, activeSignature, activeParameter: signatures[activeSignature].activeParameter }
}

function isLiteral(value: Expression): boolean {
  if (value.kind === 'unary') return value.operator === '-' && isLiteral(value.operand)
  return /^(integer|float|char|bool|string|null|array|map)$/.test(value.kind)
}

export function inlayHints(snapshot: Snapshot, { file, start, end }: Span): InlayHint[] {
  occurrencesOf(snapshot)
  const hints = new Map<number, InlayHint>()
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
      const hint: InlayHint = {
        position: rangeOf(argument).start,
        label: `${labels[0]}:`,
        kind: InlayHintKind.Parameter,
        paddingRight: true,
      }
      hints.set(argument.start, hint)
    }
  }
  return [...hints].sort(([a], [b]) => a - b).map(([, hint]) => hint)
}
