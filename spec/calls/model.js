// What the language's call rules say about one call, written without reference to the compiler.
//
// A signature is { parameters, rest, labelledRest }. A parameter is { name, kind, alias, fallback }, where `fallback`
// is absent, 'fresh' (a side effect) or 'previous' (a side effect on the parameter before it). `rest` is the place of
// `int... others` among the parameters. An argument is { label, spread }, and its value is its place in the call.

const isLabelled = ({ label, spread }) => label !== undefined || spread === 'map'

export const argumentValue = (index) => index + 1
export const defaultValue = (index) => (index + 1) * 100

/** Parameters after a positional rest are `named`, whatever they say. */
const kindOf = ({ parameters, rest }, parameter) =>
  rest !== undefined && parameters.indexOf(parameter) >= rest ? 'named' : parameter.kind

/** Where each argument goes: a parameter, 'others', 'attributes', or nowhere. */
function destinations(signature, written) {
  const byPosition = signature.parameters.filter((parameter) => kindOf(signature, parameter) !== 'named')
  const byLabel = signature.parameters.filter((parameter) => kindOf(signature, parameter) !== 'positional')
  const others = signature.rest === undefined ? undefined : 'others'
  const attributes = signature.labelledRest ? 'attributes' : undefined
  return written.map(({ label, spread }, index) => {
    if (spread) return spread === 'array' ? others : attributes
    if (label !== undefined) return byLabel.find(({ name, alias }) => [name, alias].includes(label)) ?? attributes
    return written.slice(0, index).some((earlier) => earlier.spread) ? others : (byPosition[index] ?? others)
  })
}

/** Every mistake in the call, as { problem, name }. An error must report one of them, and name `name` if there is one. */
export function mistakesOf(signature, written) {
  const stray = written.findIndex((each, index) => !isLabelled(each) && written.slice(0, index).some(isLabelled))
  if (stray >= 0) return [{ problem: 'positionalAfterLabel', name: written[stray - 1].label }]

  const targets = destinations(signature, written)
  const absent = signature.parameters.filter((parameter) => !targets.includes(parameter))
  const ofArgument = ({ label, spread }, index) => {
    const target = targets[index]
    if (spread) return target ? [] : [{ problem: 'nothingTakesSpread' }]
    if (target === 'others') return []
    if (target === 'attributes') {
      const isRepeated = written.slice(0, index).some((earlier) => earlier.label === label)
      return isRepeated ? [{ problem: 'labelRepeated', name: label }] : []
    }
    if (target) return targets.indexOf(target) < index ? [{ problem: 'givenTwice', name: target.name }] : []
    if (label !== undefined) {
      const isPrivate = signature.parameters.some(({ name }) => name === label)
      return [{ problem: isPrivate ? 'labelOnPositional' : 'unknownLabel', name: label }]
    }
    const meant = absent.find((parameter) => kindOf(signature, parameter) === 'named')
    return [meant ? { problem: 'namedByPosition', name: meant.name } : { problem: 'tooMany' }]
  }
  const missing = absent.filter(({ fallback }) => !fallback).map(({ name }) => ({ problem: 'missing', name }))
  return [...written.flatMap(ofArgument), ...missing]
}

/** For a call with no mistakes: where each argument goes, the side effects in order, and what the callee receives. */
export function outcomeOf(signature, written) {
  const targets = destinations(signature, written)
  const effects = written.map((_, index) => argumentValue(index))
  const values = []
  for (const [index, parameter] of signature.parameters.entries()) {
    const given = targets.indexOf(parameter)
    if (given >= 0) values.push(argumentValue(given))
    else {
      values.push(defaultValue(index) + (parameter.fallback === 'previous' ? values.at(-1) : 0))
      effects.push(values.at(-1))
    }
  }
  const takenBy = (rest) => [...targets.keys()].filter((index) => targets[index] === rest)
  return {
    targets: targets.map((target) => target.name ?? target),
    effects,
    values,
    others: takenBy('others').map(argumentValue),
    attributes: takenBy('attributes').map((index) => [written[index].label ?? `key${index}`, argumentValue(index)]),
  }
}
