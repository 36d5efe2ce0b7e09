/**
 * The one binder: maps written arguments to parameter slots, or to the single thing that is wrong. It knows nothing
 * of types or syntax, so procedures, constructors, patterns, results, hosts and editors can all share it.
 */

export interface BinderParameter {
  /** The label first, then its aliases and former labels. */
  labels: readonly string[]
  passing: 'either' | 'named' | 'positional'
  hasDefault: boolean
  /** Takes all the remaining arguments of that sort. */
  rest?: 'positional' | 'labelled'
}

export interface BinderArgument {
  label?: string
  /** An array or a map written with `...`, which only a rest parameter takes. */
  spread?: 'array' | 'map'
}

/** The slot of an argument that a bare `...` takes. */
export const FORWARDED = -1

export interface Binding {
  /** For each argument, its parameter's slot or `FORWARDED`. */
  slots: number[]
  /** The slots that take their default, in declaration order. */
  defaulted: number[]
}

export type BindingProblem =
  | {
      problem: 'positionalAfterLabel' | 'tooMany' | 'unknownLabel' | 'nothingTakesSpread' | 'labelRepeated'
      argument: number
    }
  | { problem: 'givenTwice' | 'labelOnPositional' | 'labelOnRest' | 'namedByPosition'; argument: number; slot: number }
  | { problem: 'missing'; slots: number[] }

export function bindArguments(
  parameters: readonly BinderParameter[],
  written: readonly BinderArgument[],
  forwards = false,
): Binding | BindingProblem {
  const isLabelled = ({ label, spread }: BinderArgument): boolean => label !== undefined || spread === 'map'
  const firstLabelled = written.findIndex(isLabelled)
  if (firstLabelled >= 0) {
    const stray = written.findIndex((argument, index) => index > firstLabelled && !isLabelled(argument))
    if (stray >= 0) return { problem: 'positionalAfterLabel', argument: stray }
  }

  const slots: number[] = []
  const given = new Set<number>()
  const otherLabels = new Set<string>()
  let next = 0
  for (const [argument, { label, spread }] of written.entries()) {
    let slot: number
    if (spread) {
      slot = parameters.findIndex(({ rest }) => rest === (spread === 'array' ? 'positional' : 'labelled'))
      if (slot < 0 && !forwards) return { problem: 'nothingTakesSpread', argument }
      if (spread === 'array') next = slot < 0 ? parameters.length : slot
    } else if (label === undefined) {
      while (next < parameters.length && parameters[next].passing === 'named') next++
      slot = next < parameters.length ? next : FORWARDED
      if (slot < 0 && !forwards) return surplusPositional(parameters, written, argument)
      if (slot >= 0 && !parameters[slot].rest) next++
    } else {
      slot = parameters.findIndex((each) => !each.rest && each.passing !== 'positional' && each.labels.includes(label))
      if (slot < 0) {
        slot = parameters.findIndex(({ rest }) => rest === 'labelled')
        if (slot < 0 && !forwards) return unusableLabel(parameters, label, argument)
        if (otherLabels.has(label)) return { problem: 'labelRepeated', argument }
        otherLabels.add(label)
      } else if (given.has(slot)) return { problem: 'givenTwice', argument, slot }
    }
    slots.push(slot)
    given.add(slot)
  }

  const absent = parameters.flatMap(({ rest }, slot) => (given.has(slot) || rest ? [] : [slot]))
  const missing = absent.filter((slot) => !parameters[slot].hasDefault)
  if (missing.length > 0) return { problem: 'missing', slots: missing }
  const defaulted = parameters.flatMap(({ hasDefault }, slot) => (hasDefault && !given.has(slot) ? [slot] : []))
  return { slots, defaulted }
}

/** A surplus positional argument was most likely meant for a `named` parameter that the call leaves out. */
function surplusPositional(
  parameters: readonly BinderParameter[],
  written: readonly BinderArgument[],
  argument: number,
): BindingProblem {
  const slot = parameters.findIndex(
    ({ passing, rest, labels }) =>
      passing === 'named' && !rest && !written.some(({ label }) => labels.includes(label ?? '')),
  )
  return slot < 0 ? { problem: 'tooMany', argument } : { problem: 'namedByPosition', argument, slot }
}

function unusableLabel(parameters: readonly BinderParameter[], label: string, argument: number): BindingProblem {
  const slot = parameters.findIndex(({ labels }) => labels.includes(label))
  if (slot < 0) return { problem: 'unknownLabel', argument }
  return { problem: parameters[slot].rest ? 'labelOnRest' : 'labelOnPositional', argument, slot }
}

/** The problem in one line. `callee` is how the message names what is called. */
export function describeProblem(
  found: BindingProblem,
  callee: string,
  parameters: readonly BinderParameter[],
  written: readonly BinderArgument[],
): string {
  const nameOf = (slot: number): string =>
    parameters[slot].labels.length > 0 ? `'${parameters[slot].labels[0]}'` : `${slot + 1}`
  if (found.problem === 'missing') {
    return `${callee} needs ${found.slots.length > 1 ? 'arguments for parameters' : 'an argument for parameter'} ${found.slots.map(nameOf).join(', ')}`
  }
  const { label, spread } = written[found.argument]
  switch (found.problem) {
    case 'positionalAfterLabel': {
      const previous = written.slice(0, found.argument).findLast((argument) => argument.label !== undefined)
      return `a positional argument cannot follow ${previous ? `the label '${previous.label}'` : 'a spread map'}`
    }
    case 'tooMany': {
      const most = parameters.filter(({ passing }) => passing !== 'named').length
      return `too many arguments: ${callee} takes ${most === 0 ? 'none' : `at most ${most}`} by position`
    }
    case 'unknownLabel':
      return `${callee} has no parameter labelled '${label}'`
    case 'nothingTakesSpread':
      return spread === 'array'
        ? `${callee} has no rest parameter ('T...') to spread an array into`
        : `${callee} has no labelled rest parameter ('named T...') to spread a map into`
    case 'labelRepeated':
      return `the label '${label}' is given twice`
    case 'givenTwice': {
      const alias = label === parameters[found.slot].labels[0] ? '' : `, the second time as '${label}'`
      return `parameter ${nameOf(found.slot)} of ${callee} is given twice${alias}`
    }
    case 'labelOnPositional':
      return `parameter '${label}' of ${callee} is positional, so it takes no label`
    case 'labelOnRest':
      return `'${label}' is the rest parameter of ${callee}, so it takes no label`
    case 'namedByPosition':
      return `parameter ${nameOf(found.slot)} of ${callee} is named, so it cannot be passed by position`
  }
}
