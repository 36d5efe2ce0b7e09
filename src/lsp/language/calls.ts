/** What the binder says about a call that may be unfinished. */
import { bindArguments, type BinderParameter } from '../../compiler/check/calls/binder.js'
import { shapeOf } from '../../compiler/check/declarations/signatures.js'
import type { EditorIndex } from '../../compiler/check/editor/index.js'
import type { Callable } from '../../compiler/check/state.js'
import type { Argument } from '../../compiler/syntax/tree.js'

export type Call = EditorIndex['calls'][number]

export const labelOf = (argument: Argument): string | undefined =>
  argument.kind === 'value' ? argument.label?.text : undefined

/** The parameters that arguments can fill, so without a method's `self`. */
export const parametersOf = ({ context, hidden }: Call, callable: Callable): BinderParameter[] =>
  shapeOf(context.checker, callable).slice(hidden)

/** The slot of each argument, with no complaint about those that are still missing. Spreads are passed over. */
export function bindSoFar(call: Call, callable: Callable, labels: (string | undefined)[]): number[] | undefined {
  const parameters = parametersOf(call, callable).map((parameter) => ({ ...parameter, hasDefault: true }))
  const written = labels.map((label) => ({ label }))
  const binding = bindArguments(parameters, written, callable.declaration?.forwards !== undefined)
  return 'problem' in binding ? undefined : binding.slots
}

export const labelsOf = (written: Argument[]): (string | undefined)[] =>
  written.filter(({ kind }) => kind === 'value').map(labelOf)

export function likeliestCandidate(call: Call): Callable | undefined {
  const { chosen, candidates } = call
  const labels = labelsOf(call.arguments)
  const knowsLabels = (callable: Callable): boolean =>
    labels.every((label) => label === undefined || bindSoFar(call, callable, [label]))
  return (
    chosen?.callable ??
    candidates.find((each) => bindSoFar(call, each, labels)) ??
    candidates.find(knowsLabels) ??
    candidates[0]
  )
}

/** The slots that could still be given by label, after the arguments with these labels. */
export function openSlots(call: Call, callable: Callable, labels: (string | undefined)[]): number[] {
  const parameters = parametersOf(call, callable)
  // One wrong argument should not hide what the others give.
  const given =
    bindSoFar(call, callable, labels) ??
    labels.flatMap((label, position) => (label === undefined ? position : (bindSoFar(call, callable, [label]) ?? [])))
  return parameters.flatMap(({ passing, rest, labels: own }, slot) =>
    passing === 'positional' || rest || own.length === 0 || given.includes(slot) ? [] : slot,
  )
}
