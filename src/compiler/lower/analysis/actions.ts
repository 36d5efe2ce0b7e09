/** What each node of the checked program does by itself, its children aside. */
import { lineageOf, type Initial } from '../../check/model/classes.js'
import type { BoundArguments, Expression, ExpressionOf, Procedure } from '../../check/model/program.js'
import type { ProcParameter, ProcType, Type } from '../../check/model/types.js'
import { endsObjects, fieldsOf, isManaged } from './traits.js'
import type { Node } from '../../check/model/walk.js'

/** How deep a write cuts. Each level takes in those below it. */
export const NOTHING = 0
/** Changes numbers. That may give an array a buffer of its own. */
export const PLAIN = 1
/** Frees strings, arrays and the memory of objects that have ended. */
export const BUFFERS = 2
/** Ends objects. */
export const OBJECTS = 3

export type Level = number

export const levelOfType = (type: Type): Level => (endsObjects(type) ? OBJECTS : isManaged(type) ? BUFFERS : PLAIN)

/** The level of a write that a callee makes at `level` through a reference to `place`. */
export function levelThrough({ type }: Expression, level: Level): Level {
  const most = type.kind === 'class' && type.subclasses.length > 0 ? OBJECTS : levelOfType(type)
  return Math.max(PLAIN, Math.min(level, most))
}

export interface Listener {
  /** With no place, it could be any that is not a private local. */
  write: (place: Expression | undefined, level: Level) => void
  /** `lent` are the places that the callee gets changeable references to. */
  call: (callee: Procedure | ProcType, lent: Expression[]) => void
  raise: () => void
}

export const isChangeableReference = ({ isReference, isConst }: ProcParameter): boolean => isReference && !isConst

export const changesReceiver = (callee: Procedure): boolean => callee.mutates === true || callee.role === 'init'

/** The default that this very procedure has for a slot, its own or an inherited one. */
export function defaultOf(method: Procedure, slot: number): Initial | undefined {
  return method.parameters[slot].default ?? (method.overrides && defaultOf(method.overrides, slot))
}

/** The place that the default of a changeable reference names. */
export const placeOfDefault = ({ procedure }: Initial): Expression => (procedure.body as { value: Expression }).value

function withOverriders(method: Procedure): Procedure[] {
  const methods = [method]
  for (const each of methods) for (const overrider of each.overriders) methods.push(overrider)
  return methods
}

function lentArguments(parameters: readonly ProcParameter[], { steps }: BoundArguments): Expression[] {
  return steps.flatMap((step) =>
    step.kind === 'argument' && isChangeableReference(parameters[step.slot]) ? [step.value] : [],
  )
}

function describeCall(callee: Procedure, bound: BoundArguments, receiver: Expression | undefined, listener: Listener) {
  const lent = lentArguments(callee.parameters, bound)
  if (receiver && changesReceiver(callee)) lent.push(receiver)
  const optional = bound.steps.flatMap((step) => (step.kind === 'argument' && step.when ? [step.slot] : []))
  for (const slot of [...bound.defaulted, ...optional]) {
    for (const initial of new Set(withOverriders(callee).map((method) => defaultOf(method, slot)))) {
      if (!initial) continue
      if (isChangeableReference(callee.parameters[slot])) lent.push(placeOfDefault(initial))
      listener.call(initial.procedure, lent)
    }
  }
  listener.call(callee, lent)
}

function describeConstruction({ type, init, arguments: bound }: ExpressionOf<'construct'>, listener: Listener): void {
  if (type.kind !== 'class') return
  if (init.role !== 'fields') describeCall(init, bound, undefined, listener)
  const given = new Set(bound.steps.map((step) => step.kind === 'argument' && init.parameters[step.slot].field))
  for (const field of fieldsOf(type))
    if (!given.has(field) && !field.initial!.constant) listener.call(field.initial!.procedure, [])
  // Whoever makes an object may also be the one to end it.
  for (const { release } of lineageOf(type)) if (release) listener.call(release, [])
}

export function describe(node: Node, listener: Listener): void {
  switch (node.kind) {
    case 'call':
      return describeCall(node.callee, node.arguments, node.receiver, listener)
    case 'callValue': {
      const type = node.callee.type as ProcType
      return listener.call(type, lentArguments(type.parameters, node.arguments))
    }
    case 'construct':
      return describeConstruction(node, listener)
    case 'keyed':
      return node.store ? listener.call(node.store, [node.object]) : listener.call(node.find, [])
    case 'assign':
      return node.targets.forEach((target) => listener.write(target, levelOfType(target.type)))
    case 'update':
      return listener.write(node.target, levelOfType(node.target.type))
    case 'declare':
      return isChangeableReference(node.variable) ? listener.write(node.value, PLAIN) : undefined
    case 'moved':
      return node.variable.movable ? listener.write({ ...node, kind: 'variable' }, OBJECTS) : undefined
    case 'pin':
      return listener.write(node.array, PLAIN)
    case 'copy':
      return endsObjects(node.type) ? listener.write(undefined, OBJECTS) : undefined
    case 'delete':
      return listener.write(undefined, OBJECTS)
    case 'throw':
      return listener.raise()
    default:
  }
}
