/**
 * Binds a host's arguments to a procedure's parameters, with the binder that the compiler uses. A binding depends only on
 * the number of positional arguments and on the labels, so it is worked out once for each such shape of call.
 */
import type { BytecodeProgram, Export, ExportedParameter } from '../bytecode/program.js'
import {
  bindArguments,
  type BinderArgument,
  type BinderParameter,
  type Binding,
  describeProblem,
} from '../compiler/check/calls/binder.js'
import { copyValue, distanceOf, findMisfit, holdsBlocks, holdsHandles, type Types } from './values.js'

/** An export, with what a call needs to know about it. */
export interface Target extends Export {
  /** Its place among the program's exports. */
  index: number
  /**
   * Whether its arguments and result hold no heap blocks. The frame that passes them can then serve one call after
   * another.
   */
  isPlain: boolean
  usesHandles: boolean
}

export interface Call {
  target: Target
  /** By slot. `undefined` takes the default. */
  values: unknown[]
  /** The handle whose method it is. */
  receiver?: unknown
}

interface Shape {
  positional: number
  labels: readonly string[]
  /** For each overload. A string says why the shape does not fit it. */
  bindings: (Binding | string)[]
}

/** The procedures of one name. All instances of a program share this. */
export interface Overloads {
  name: string
  targets: Target[]
  shapes: Shape[]
}

interface Candidate extends Call {
  /** For each written argument, how far its value is from the parameter's type. */
  distances: number[]
  defaults: number
}

/** A host may take its labels from its own input, so the shapes that are kept are bounded. */
const MAX_SHAPES = 32

const NOTHING = [] as const

export function targetOf({ hostTypes }: BytecodeProgram, exported: Export, index: number): Target {
  const { name, marked, documentation, parameters, result, receiver, create, invoke, dispose } = exported
  const types = [...parameters, ...(result ? [result] : [])].map(({ type }) => type)
  const isPlain = !receiver && !types.some((type) => holdsBlocks(hostTypes, type))
  const usesHandles = holdsHandles(hostTypes, types)
  const described = { name, marked, documentation, parameters, result, receiver }
  return { ...described, create, invoke, dispose, index, isPlain, usesHandles }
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

function shapeOf(overloads: Overloads, positional: number, labels: readonly string[]): Shape {
  const { shapes, targets } = overloads
  search: for (const shape of shapes) {
    if (shape.positional !== positional || shape.labels.length !== labels.length) continue
    for (let index = 0; index < labels.length; index++) if (shape.labels[index] !== labels[index]) continue search
    return shape
  }
  const written: BinderArgument[] = [
    ...Array.from({ length: positional }, () => ({})),
    ...labels.map((label) => ({ label })),
  ]
  const bindings = targets.map((target) => {
    const parameters = target.parameters.map(binderParameterOf)
    const binding = bindArguments(parameters, written)
    return 'problem' in binding ? describeProblem(binding, `'${target.name}'`, parameters, written) : binding
  })
  const shape = { positional, labels, bindings }
  if (shapes.push(shape) > MAX_SHAPES) shapes.shift()
  return shape
}

/** Gives the values by slot, or the reason, as a string, why they do not fit. */
function place(
  types: Types,
  target: Target,
  binding: Binding | string,
  written: readonly unknown[],
): unknown[] | string {
  if (typeof binding === 'string') return binding
  const { parameters } = target
  const { slots } = binding
  const values = new Array<unknown>(parameters.length)
  for (let slot = 0; slot < parameters.length; slot++) values[slot] = parameters[slot].kind === 'rest' ? [] : undefined
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index]
    if (parameters[slot].kind === 'rest') (values[slot] as unknown[]).push(written[index])
    else values[slot] = written[index]
  }
  for (let slot = 0; slot < parameters.length; slot++) {
    const { type, labels, defaultText } = parameters[slot]
    if (values[slot] === undefined && defaultText !== undefined) continue
    const misfit = findMisfit(types, type, values[slot])
    if (misfit) return `argument '${labels[0]}${misfit.where}' of '${target.name}' ${misfit.problem}`
  }
  return values
}

function isBetter(one: Candidate, other: Candidate): boolean {
  const differences = one.distances.map((distance, index) => distance - other.distances[index])
  if (differences.some((difference) => difference > 0)) return false
  if (differences.some((difference) => difference < 0)) return true
  const hasRest = ({ target }: Candidate): boolean => target.parameters.some(({ kind }) => kind === 'rest')
  return one.defaults === other.defaults ? !hasRest(one) && hasRest(other) : one.defaults < other.defaults
}

function chooseOverload(
  types: Types,
  { name, targets }: Overloads,
  { bindings }: Shape,
  written: readonly unknown[],
): Call {
  const attempts = targets.map((target, index) => place(types, target, bindings[index], written))
  let fitting: Candidate[] = []
  attempts.forEach((values, index) => {
    if (typeof values === 'string') return
    const target = targets[index]
    const { slots, defaulted } = bindings[index] as Binding
    const distances = slots.map((slot) => distanceOf(types, target.parameters[slot].type, values[slot]))
    fitting.push({ target, values, distances, defaults: defaulted.length })
  })
  // A host that knows nothing of handles must not be given one, however well that overload fits.
  if (fitting.some(({ target }) => !target.usesHandles)) fitting = fitting.filter(({ target }) => !target.usesHandles)
  const best = fitting.find((one) => fitting.every((other) => other === one || isBetter(one, other)))
  if (best) return best
  if (fitting.length > 0) {
    throw new TypeError(`the call is ambiguous: ${fitting.map(({ target }) => signatureText(target)).join(' or ')}`)
  }
  const notes = targets.map((target, index) => `\nnote: ${signatureText(target)}: ${attempts[index]}`)
  throw new TypeError(`no overload of '${name}' takes these arguments${notes.join('')}`)
}

/** `first` and `second` are an array of positional arguments and an object of labelled ones, or either alone. */
export function chooseCall(types: Types, overloads: Overloads, first: unknown, second: unknown): Call {
  const isPositional = first === undefined || Array.isArray(first)
  const labelled = isPositional ? second : first
  let written = ((isPositional && first) || NOTHING) as readonly unknown[]
  let positional = written.length
  while (positional > 0 && written[positional - 1] === undefined) positional--

  let labels: readonly string[] = NOTHING
  if (labelled !== undefined) {
    if (typeof labelled !== 'object' || labelled === null || Array.isArray(labelled)) {
      throw new TypeError('call takes an array of positional arguments, an object of labelled ones, or both')
    }
    const [given, all] = [[] as string[], written.slice(0, positional)]
    for (const label of Object.keys(labelled)) {
      const value = (labelled as Record<string, unknown>)[label]
      if (value === undefined) continue
      given.push(label)
      all.push(value)
    }
    labels = given
    written = all
  }

  const shape = shapeOf(overloads, positional, labels)
  if (overloads.targets.length > 1) return chooseOverload(types, overloads, shape, written)
  const target = overloads.targets[0]
  const values = place(types, target, shape.bindings[0], written)
  if (typeof values === 'string') throw new TypeError(`${values}\nnote: ${signatureText(target)}`)
  return { target, values }
}

/** For a call that must wait for its turn. It keeps its arguments as they are now. */
export function copyCall(types: Types, call: Call): Call {
  const { parameters } = call.target
  return { ...call, values: call.values.map((value, slot) => copyValue(types, parameters[slot].type, value)) }
}

/** Throws if one of the call's handles has been disposed since the call was made. Nothing else in a copy can change. */
export function checkHandles(types: Types, { target, values, receiver }: Call): void {
  if (target.receiver) findMisfit(types, target.receiver.type, receiver)
  values.forEach((value, slot) => value !== undefined && findMisfit(types, target.parameters[slot].type, value))
}
