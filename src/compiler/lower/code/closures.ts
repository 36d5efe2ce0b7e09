/** `proc` values, and the variables that lambdas and anonymous classes capture. */
import type { ClassType } from '../../check/model/classes.js'
import type { ExpressionOf, Procedure as Source, Variable } from '../../check/model/program.js'
import type { ProcType } from '../../check/model/types.js'
import type { Address, Operand, Procedure, StaticBlock, Table } from '../../ir/module.js'
import { captureModeOf, usageOf } from '../analysis/survey.js'
import { isAggregate } from '../analysis/traits.js'
import { inside, int, pointee, type Datum } from '../builder.js'
import { listGenerator } from '../cycles/candidates.js'
import { allocateBox, ownerOf } from '../memory/boxes.js'
import {
  closureShapeOf,
  closuresOf,
  closureTypeOf,
  familyOf,
  isAllocated,
  SELECTOR,
  shapeOf,
  TOKEN,
  type Shape,
} from '../memory/layouts.js'
import { adopt, copyValue, duplicate } from '../memory/values.js'
import { helper, once, type Lowering } from '../state.js'
import { emitCall } from './calls.js'
import { endLater, scratch } from './cleanups.js'
import { evaluateInto } from './expressions.js'
import type { Frame } from './frame.js'
import { locate } from './places.js'
import { procedureOf, signatureOf } from './procedures.js'
import { storageOf } from './variables.js'

/** Stores what the current procedure knows of each variable in a new closure or object. */
export function storeCaptures(
  frame: Frame,
  captures: Variable[],
  { positions, captured }: Shape,
  holder: Address,
): void {
  for (const [index, variable] of captures.entries()) {
    const position = positions.get(variable)!
    const storage = storageOf(frame, variable)
    const keep = (from: Datum): void => copyValue(frame, captured[index].type, inside(holder, position), from)
    if (storage.kind === 'boxed') keep(storage.box)
    else if (!variable.isReference) keep(locate(frame, variable))
    else if (storage.kind !== 'plan') {
      keep(storage.token!)
      const pointer =
        storage.kind === 'observed' ? frame.load(storage.pointer) : frame.pointerTo(storage.location as Address)
      frame.store(inside(holder, position + 1), pointer)
    }
  }
}

/** Lets the current procedure find the variables that its closure or its object holds. */
export function bindCaptures(frame: Frame, captures: Variable[], { positions }: Shape, holder: Address): void {
  for (const variable of captures) {
    const position = positions.get(variable)!
    const [mode, location] = [captureModeOf(frame.analysis, variable), inside(holder, position)]
    if (mode === 'value') frame.variables.set(variable, { kind: 'direct', location })
    else if (mode === 'box') frame.variables.set(variable, { kind: 'boxed', box: location })
    else frame.variables.set(variable, { kind: 'observed', token: location, pointer: inside(holder, position + 1) })
  }
}

/**
 * Does the same for an object of an anonymous class. Code that `mayReplace` the whole object would lose the variables
 * that it is using, so it keeps its own hold on them.
 */
export function bindCapturesOf(frame: Frame, type: ClassType, object: Address, mayReplace: boolean): void {
  const { analysis, lowering } = frame
  const shape = shapeOf(lowering, type)
  const holder = mayReplace ? scratch(frame, type, 'call') : object
  if (mayReplace) frame.transfer(holder, object)
  for (const [index, part] of shape.captured.entries()) {
    const location = inside(holder, ...part.path)
    // A blank object, such as a global before its declaration, has captured nothing yet.
    if (analysis.blanks.has(type) && captureModeOf(analysis, type.captures[index]) !== 'value')
      frame.emit({ op: 'checkPointer', pointer: frame.load(location), alive: false })
    if (!mayReplace) continue
    // Only the captures are counted: in an initial value, the fields may hold nothing yet.
    adopt(frame, part.type, location)
    endLater(frame, 'call', part.type, location)
  }
  bindCaptures(frame, type.captures, shape, holder)
}

/**
 * A lambda may use a captured `this` or reference until the call that made it returns. For a lambda in a default, as in
 * `void run(proc<void()> after := () => finish())`, that means the call of `run`, so the caller supplies the token.
 */
export function takesToken({ analysis }: Lowering, { role, receiver, parameters }: Source): boolean {
  const isObserved = (variable?: Variable): boolean =>
    variable?.isReference === true && usageOf(analysis, variable).captured
  return role === 'initial' && (isObserved(receiver) || parameters.some(({ variable }) => isObserved(variable)))
}

/** The last argument of a default or an initial value, if it takes one. */
export function tokensFor(frame: Frame, source: Source): Operand[] {
  if (!takesToken(frame.lowering, source)) return []
  const token = allocateBox(frame, TOKEN)
  endLater(frame, 'call', ownerOf(TOKEN), token)
  return [token]
}

/** A `proc` that captures nothing is the same value wherever it is made. */
export function staticClosureOf(
  lowering: Lowering,
  { procedure, type }: ExpressionOf<'closure'>,
): StaticBlock | undefined {
  if (isAllocated(procedure)) return undefined
  const values = [int(lowering.analysis.closures.get(type.key)!.get(procedure)!)]
  return once(lowering, 'closure', procedure, () => ({ kind: 'static', type: 'ptr', element: SELECTOR, values }))
}

export function newClosure(frame: Frame, closure: ExpressionOf<'closure'>): Operand {
  const { lowering } = frame
  const { procedure, type, span } = closure
  const constant = staticClosureOf(lowering, closure)
  if (constant) return duplicate(frame, type, constant)
  const heapType = closureTypeOf(lowering, procedure)
  frame.at(span)
  const box = frame.compute({
    op: 'allocate',
    target: frame.register('ptr'),
    heapType,
    family: familyOf(lowering, type),
  })
  const payload = pointee(box, heapType.layout)
  frame.store(inside(payload, 0), int(lowering.analysis.closures.get(type.key)!.get(procedure)!))
  const shape = closureShapeOf(lowering, procedure)
  storeCaptures(frame, procedure.captures, shape, payload)
  if (procedure.generator) frame.store(inside(payload, shape.positions.get('state')!), int(0))
  for (const [index, variable] of procedure.generator?.kept.entries() ?? [])
    evaluateInto(frame, closure.values![index], inside(payload, shape.positions.get(variable)!))
  if (procedure.generator) listGenerator(frame, closure, box)
  return box
}

/** A named procedure takes no closure, so one that does stands in for it. */
function entryOf(lowering: Lowering, source: Source): Procedure {
  if (source.role === 'lambda') return procedureOf(lowering, source)
  const closureAt = isAggregate(source.result) ? 1 : 0
  const { parameters, result } = signatureOf(lowering, source)
  return helper(lowering, {
    purpose: 'call',
    subject: { key: source, name: source.name },
    parameters: parameters.toSpliced(closureAt, 0, 'ptr'),
    result,
    write(builder, values) {
      const value = emitCall(builder, source, values.toSpliced(closureAt, 1))
      if (result) builder.leave(value)
    },
  })
}

export function closureTableOf(lowering: Lowering, type: ProcType): Table {
  return once(lowering, 'closure table', type.key, () => ({
    name: type.name,
    entries: closuresOf(lowering, type).map(([source]) => entryOf(lowering, source)),
  }))
}
