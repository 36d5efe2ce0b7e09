/** Binds a host's arguments to a procedure's parameters, with the binder that the compiler uses. */
import type { BytecodeProgram, Export, ExportedParameter } from '../bytecode/program.js'
import { bindArguments, type BinderParameter, describeProblem } from '../compiler/check/calls/binder.js'
import { distanceOf, findMisfit } from './values.js'

interface Written {
  label?: string
  value: unknown
}

export interface Call {
  target: Export
  /** By slot. `undefined` takes the default. */
  values: unknown[]
}

interface Candidate extends Call {
  /** For each written argument, how far its value is from the parameter's type. */
  distances: number[]
  defaults: number
}

function binderParameterOf({ labels, kind, defaultText }: ExportedParameter): BinderParameter {
  if (kind === 'rest') return { labels, passing: 'positional', hasDefault: false, rest: 'positional' }
  return { labels, passing: kind, hasDefault: defaultText !== undefined }
}

function signatureText({ name, parameters }: Export): string {
  const texts = parameters.map(({ labels, kind, typeText, defaultText }) => {
    const manner = kind === 'named' || kind === 'positional' ? `${kind} ` : ''
    return `${manner}${typeText} ${labels[0]}${defaultText === undefined ? '' : ` := ${defaultText}`}`
  })
  return `${name}(${texts.join(', ')})`
}

/** Gives the reason, as a string, where the arguments do not fit. */
function tryCall({ hostTypes }: BytecodeProgram, target: Export, written: Written[]): Candidate | string {
  const callee = `'${target.name}'`
  const parameters = target.parameters.map(binderParameterOf)
  const binding = bindArguments(parameters, written)
  if ('problem' in binding) return describeProblem(binding, callee, parameters, written)

  const values: unknown[] = parameters.map(({ rest }) => (rest ? [] : undefined))
  binding.slots.forEach((slot, index) => {
    if (parameters[slot].rest) (values[slot] as unknown[]).push(written[index].value)
    else values[slot] = written[index].value
  })
  for (const [slot, { type, labels, defaultText }] of target.parameters.entries()) {
    if (values[slot] === undefined && defaultText !== undefined) continue
    const misfit = findMisfit(hostTypes, type, values[slot])
    if (misfit) return `argument '${labels[0]}${misfit.where}' of ${callee} ${misfit.problem}`
  }
  const bySlot = target.parameters.map(({ type }, slot) => distanceOf(hostTypes, type, values[slot]))
  return { target, values, distances: binding.slots.map((slot) => bySlot[slot]), defaults: binding.defaulted.length }
}

function isBetter(one: Candidate, other: Candidate): boolean {
  const differences = one.distances.map((distance, index) => distance - other.distances[index])
  if (differences.some((difference) => difference > 0)) return false
  if (differences.some((difference) => difference < 0)) return true
  const hasRest = ({ target }: Candidate): boolean => target.parameters.some(({ kind }) => kind === 'rest')
  return one.defaults === other.defaults ? !hasRest(one) && hasRest(other) : one.defaults < other.defaults
}

export function chooseCall(
  program: BytecodeProgram,
  overloads: ReadonlyMap<string, Export[]>,
  name: string,
  positional: readonly unknown[],
  labelled: unknown,
): Call {
  if (typeof labelled !== 'object' || labelled === null || Array.isArray(labelled)) {
    throw new TypeError('call takes an array of positional arguments, an object of labelled ones, or both')
  }
  const targets = overloads.get(name)
  if (!targets) throw new TypeError(`the script has no procedure '${name}' that a host can call`)
  const written: Written[] = [
    ...positional.slice(0, positional.findLastIndex((value) => value !== undefined) + 1).map((value) => ({ value })),
    ...Object.entries(labelled).flatMap(([label, value]) => (value === undefined ? [] : [{ label, value }])),
  ]

  const attempts = targets.map((target) => tryCall(program, target, written))
  const fitting = attempts.filter((attempt) => typeof attempt !== 'string')
  const best = fitting.find((one) => fitting.every((other) => other === one || isBetter(one, other)))
  if (best) return best
  if (fitting.length > 0) {
    throw new TypeError(`the call is ambiguous: ${fitting.map(({ target }) => signatureText(target)).join(' or ')}`)
  }
  if (targets.length === 1) throw new TypeError(`${attempts[0]}\nnote: ${signatureText(targets[0])}`)
  const notes = targets.map((target, index) => `\nnote: ${signatureText(target)}: ${attempts[index]}`)
  throw new TypeError(`no overload of '${name}' takes these arguments${notes.join('')}`)
}
