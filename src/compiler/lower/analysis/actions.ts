/**
 * What each node of the checked program does. All that lowering knows about effects comes through here, so a new kind
 * of node must be listed in `describe`, and one that is not counts as able to do anything.
 */
import { containerOf, defaultSourceOf, isPlace, read, rootOf } from '../../check/model/build.js'
import type { ClassType, Initial } from '../../check/model/classes.js'
import type { BoundArguments, Expression, ExpressionOf, Procedure, Variable } from '../../check/model/program.js'
import type { ProcParameter, ProcType } from '../../check/model/types.js'
import { childrenOf, type Node } from '../../check/model/walk.js'
import { endsObjects, fieldsOf } from './traits.js'

export type Callee = Procedure | ProcType

export interface Call {
  callee: Callee
  /** The places that it gets changeable references to. */
  lent: Expression[]
  /** Its `this`, which it may or may not change. */
  receiver?: Expression
}

export interface Listener {
  /** With no place, it reads whatever pointers lead to. */
  read?: (place: Expression | undefined) => void
  write: (place: Expression) => void
  call: (call: Call) => void
  /** It has a value of its own to end, which may run a `release`. With `others`, that value is not new. */
  end: (others: boolean) => void
  raise: () => void
  /** Other code runs before it goes on, but that is not its own doing. */
  pause?: () => void
  /** It may do anything. */
  unknown: () => void
}

export const DEAF: Listener = { write() {}, call() {}, end() {}, raise() {}, unknown() {} }

export const isChangeableReference = ({ isReference, isConst }: ProcParameter): boolean => isReference && !isConst

/** The default that this very procedure has for a slot, its own or an inherited one. */
export function defaultOf(method: Procedure, slot: number): Initial | undefined {
  const source = defaultSourceOf(method, slot)
  return method.parameters[slot].default ?? (source && defaultOf(source, slot))
}

export const valueOfDefault = ({ procedure }: Initial): Expression => (procedure.body as { value: Expression }).value

export function withOverriders(method: Procedure): Procedure[] {
  const methods = new Set([method])
  for (const each of methods) for (const overrider of each.overriders) methods.add(overrider)
  return [...methods]
}

/** The defaults that a call of `method` may get for a slot, whatever its object's class. */
export const defaultsOf = (method: Procedure, slot: number): Initial[] =>
  [...new Set(withOverriders(method).map((each) => defaultOf(each, slot)))].filter((initial) => initial !== undefined)

/**
 * Printing and comparing may call a method that changes its object on something `const`, which others may be sharing.
 * Such a method gets a snapshot.
 */
export function isReadOnly(place: Expression): boolean {
  const root = rootOf(place)
  return root.kind === 'variable' && root.variable.isConst
}

function lentArguments(parameters: readonly ProcParameter[], { steps }: BoundArguments): Expression[] {
  return steps.flatMap((step) =>
    step.kind === 'argument' && isChangeableReference(parameters[step.slot]) ? [step.value] : [],
  )
}

function describeCall(callee: Procedure, bound: BoundArguments, object: Expression | undefined, listener: Listener) {
  const lent = lentArguments(callee.parameters, bound)
  const receiver = object && !isReadOnly(object) ? object : undefined
  const optional = bound.steps.flatMap((step) => (step.kind === 'argument' && step.when ? [step.slot] : []))
  for (const slot of [...bound.defaulted, ...optional]) {
    for (const initial of defaultsOf(callee, slot)) {
      if (isChangeableReference(callee.parameters[slot])) lent.push(valueOfDefault(initial))
      listener.call({ callee: initial.procedure, lent, receiver })
    }
  }
  listener.call({ callee, lent, receiver })
}

function describeConstruction({ type, init, arguments: bound }: ExpressionOf<'construct'>, listener: Listener): void {
  if (init.role !== 'fields') describeCall(init, bound, undefined, listener)
  const given = new Set(
    bound.steps.map((step) => step.kind === 'argument' && !step.when && init.parameters[step.slot].field),
  )
  for (const field of fieldsOf(type as ClassType))
    if (!given.has(field) && !field.initial!.constant) listener.call({ callee: field.initial!.procedure, lent: [] })
}

/** The caller follows the method's paths, and so looks up the keys in them. */
function describePaths({ givesPlace }: Procedure, listener: Listener): void {
  for (const path of givesPlace!.paths) {
    for (let step: Expression | undefined = path; step; step = containerOf(step)) {
      if (step.kind === 'keyed') listener.call({ callee: step.find, lent: [] })
      if (step.kind === 'part') describePaths(step.callee, listener)
    }
  }
}

function describePart({ callee, steadier, object, arguments: bound }: ExpressionOf<'part'>, listener: Listener): void {
  listener.read?.(object)
  for (const method of steadier ? [callee, steadier] : [callee]) {
    if (endsObjects(method.result)) listener.end(false)
    describeCall(method, bound, method.receiver && object, listener)
    describePaths(method, listener)
  }
}

/** A procedure may have put something into a global before its declaration replaces that. */
function describeDeclaration(variable: Variable, listener: Listener): void {
  if (variable.role === 'global') listener.write(read(variable))
}

/** What a node does by itself, once its children have run. */
export function describe(node: Node, listener: Listener): void {
  if ('type' in node && !isPlace(node) && endsObjects(node.type)) listener.end(false)
  switch (node.kind) {
    case 'call':
      return describeCall(node.callee, node.arguments, node.receiver, listener)
    case 'callValue': {
      const callee = node.callee.type as ProcType
      return listener.call({ callee, lent: lentArguments(callee.parameters, node.arguments) })
    }
    case 'construct':
      return describeConstruction(node, listener)
    case 'keyed':
      return listener.call({ callee: node.store ?? node.find, lent: [], receiver: node.object })
    case 'part':
      return node.found ? describePaths(node.callee, listener) : describePart(node, listener)
    case 'assign':
      return node.targets.forEach((target) => listener.write(target))
    case 'update':
      return listener.write(node.target)
    case 'declare':
      if (isChangeableReference(node.variable)) listener.write(node.value)
      return describeDeclaration(node.variable, listener)
    case 'unpack':
      return node.parts.forEach(({ variable }) => describeDeclaration(variable, listener))
    case 'moved':
    case 'addressOf':
      listener.read?.(read(node.variable))
      return listener.write(read(node.variable))
    case 'closure':
      return node.procedure.captures.forEach((variable) => listener.read?.(read(variable)))
    case 'pin':
      return listener.write(node.array)
    case 'copy':
      return listener.read?.(undefined)
    case 'delete':
      return listener.end(true)
    case 'throw':
      return listener.raise()
    case 'yield':
      return listener.pause?.()
    // These do only what their children do.
    case 'variable':
    case 'field':
    case 'index':
    case 'dereference':
    case 'downcast':
    case 'constant':
    case 'blank':
    case 'new':
    case 'array':
    case 'negate':
    case 'not':
    case 'arithmetic':
    case 'compare':
    case 'logical':
    case 'conditional':
    case 'convert':
    case 'retype':
    case 'observe':
    case 'ownBox':
    case 'valid':
    case 'stillGood':
    case 'is':
    case 'sequence':
    case 'outcome':
    case 'give':
    case 'block':
    case 'evaluate':
    case 'if':
    case 'loop':
    case 'range':
    case 'unrolled':
    case 'switch':
    case 'break':
    case 'continue':
    case 'return':
    case 'try':
      return
    default:
      node satisfies never
      return listener.unknown()
  }
}

/** Lets a listener follow the shape of the code. It calls `visit` for each child that is to be looked at. */
export type Descend = (parent: Node, child: Node, visit: () => void) => void

/** What a node and all its children do. Of `a.b[i]`, the element is read, and not all of `a`. */
export function describeAll(node: Node | undefined, listener: Listener, descend?: Descend, isContainer = false): void {
  if (!node) return
  const place = 'type' in node && isPlace(node) ? node : undefined
  if (place && !isContainer) listener.read?.(place)
  describe(node, listener)
  const container = place && containerOf(place)
  for (const child of childrenOf(node)) {
    if (!child) continue
    if (descend) descend(node, child, () => describeAll(child, listener, descend, child === container))
    else describeAll(child, listener, undefined, child === container)
  }
}
