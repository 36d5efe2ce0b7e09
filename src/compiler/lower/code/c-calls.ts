/** Calls of `extern` procedures, and the way back from C into a `proc` that it has been lent. */
import { isMadeOfNumbers } from '../../check/declarations/crossing.js'
import type { Procedure as Source } from '../../check/model/program.js'
import { isOpaque, type ProcParameter, type ProcType, type Type } from '../../check/model/types.js'
import { SCALARS, type StructLayout } from '../../ir/layout.js'
import type { Address, Callback, CallbackValue, CallMap, Operand, Register } from '../../ir/module.js'
import { fieldsOf, isAggregate } from '../analysis/traits.js'
import { inside, NULL_POINTER, pointee, type Builder } from '../builder.js'
import { makeUnique } from '../memory/buffers.js'
import { familyOf, layoutOf, registerTypeOf, SELECTOR, shapeOf } from '../memory/layouts.js'
import { copyValue, endValue } from '../memory/values.js'
import { globalNamed } from '../memory/worklist.js'
import { helper, once, type Lowering } from '../state.js'
import { closureTableOf } from './closures.js'
import { foreignOf, hostTypeOf } from './crossing.js'
import { ifThrown, pendingError } from './errors.js'

/** Holds what a callback has thrown while C runs on. `pendingError` cannot, since it is null whenever a call starts. */
const heldError = (lowering: Lowering): Address => globalNamed(lowering, 'errorOfCallback', SCALARS.ptr)

/** Whether C has a type with the same bytes. A class in a hierarchy has hidden fields, which no struct of C's has. */
function isPlainForC(lowering: Lowering, type: Type): boolean {
  if (type.kind === 'fixed') return isPlainForC(lowering, type.element)
  if (type.kind !== 'class' || !isMadeOfNumbers(type)) return isMadeOfNumbers(type)
  const fields = fieldsOf(type)
  const hasNoOthers = !type.base && shapeOf(lowering, type).layout.fields.length === fields.length
  return hasNoOthers && fields.every((field) => isPlainForC(lowering, field.type))
}

/** What keeps C from supplying an extern that a JavaScript host could, if anything does. */
export function unfitnessForC(lowering: Lowering, { parameters, result }: Source): string | undefined {
  const isValue = (type: Type) => type.kind === 'string' || isOpaque(type) || isPlainForC(lowering, type)
  const unfit = parameters.find(({ type, isReference }) => {
    if (type.kind === 'proc') return isReference || !callbackOf(lowering, type)
    return type.kind === 'array' ? !isPlainForC(lowering, type.element) : !isValue(type)
  })
  if (unfit?.type.kind === 'proc' && lowering.program.exports?.which === 'all')
    return `its parameter '${unfit.label}' was compiled with --exports, for a JavaScript host`
  if (unfit) return `C has no type for its parameter '${unfit.label}', of type ${unfit.type.name}`
  const canGive = result.kind === 'void' || (result.kind !== 'fixed' && isValue(result))
  return canGive ? undefined : `C has no type for its result, of type ${result.name}`
}

/** C gets the elements or the characters, and not the variable that a reference names. */
export const passesContents = ({ type, isReference }: ProcParameter): boolean =>
  isReference && (type.kind === 'string' || (type.kind === 'array' && isMadeOfNumbers(type.element)))

/**
 * An array's elements must stay where they are while C has them, and be shared with no other array if C writes them:
 *
 *     var b := a
 *     fill(a, onEach: () => a.append(0))   // b must not change, and the append must not move what C is writing
 *
 * So one that C reads gains an owner, and one that it writes is made unique and pinned.
 */
function holdContents(builder: Builder, { type, isConst }: ProcParameter, reference: Operand): [Operand, () => void] {
  const variable = pointee(reference, layoutOf(builder.lowering, type))
  if (isConst) {
    const held = builder.register('ptr')
    copyValue(builder, type, held, variable)
    return [held, () => endValue(builder, type, held)]
  }
  const [block, family] = [makeUnique(builder, type, variable), familyOf(builder.lowering, type)]
  builder.emit({ op: 'pin', block, family })
  return [block, () => builder.emit({ op: 'unpin', block, family })]
}

export function callExtern(builder: Builder, callee: Source, given: Operand[], target?: Register, map?: CallMap): void {
  const { lowering } = builder
  const operands = [...given]
  const first = given.length - callee.parameters.length
  const releases: (() => void)[] = []
  // Those that C only reads come first: a pinned array cannot be shared, and would be copied.
  for (const isConst of [true, false]) {
    for (const [slot, parameter] of callee.parameters.entries()) {
      if (!passesContents(parameter) || parameter.isConst !== isConst) continue
      const [contents, release] = holdContents(builder, parameter, given[first + slot])
      operands[first + slot] = contents
      releases.unshift(release)
    }
  }
  builder.emit({ op: 'callForeign', target, foreign: foreignOf(lowering, callee), arguments: operands, map })
  for (const release of releases) release()
  if (lowering.analysis.callbacks.length === 0) return

  const error = builder.load(heldError(lowering))
  builder.when(builder.compare('notEqual', error, NULL_POINTER), () => {
    // The caller goes on as after any call that throws, and so will not end the result.
    if (target) endValue(builder, callee.result, target)
    builder.store(heldError(lowering), NULL_POINTER)
    builder.store(pendingError(lowering), error)
  })
}

function writeEntry(builder: Builder, type: ProcType, frame: Address): void {
  const { lowering } = builder
  const { parameters, result } = type
  const table = closureTableOf(lowering, type)
  const resultPlace = () => inside(frame, 1 + parameters.length)
  const call = (): void => {
    const closure = builder.load(inside(frame, 0))
    const values = parameters.map(({ type, isReference }, slot) =>
      isReference || isAggregate(type)
        ? builder.pointerTo(inside(frame, 1 + slot))
        : builder.load(inside(frame, 1 + slot)),
    )
    const leading = isAggregate(result) ? [builder.pointerTo(resultPlace()), closure] : [closure]
    const target =
      result.kind === 'void' || isAggregate(result) ? undefined : builder.register(registerTypeOf(lowering, result))
    const selector = builder.load(pointee(closure, SELECTOR))
    builder.emit({ op: 'callTable', target, table, selector, arguments: [...leading, ...values] })
    if (target) builder.store(resultPlace(), target)
    const after = builder.newBlock()
    ifThrown(builder, (error) => {
      builder.store(heldError(lowering), error)
      if (result.kind !== 'void') builder.emit({ op: 'clearMemory', address: resultPlace() })
      builder.jump(after)
    })
    builder.fallInto(after)
  }
  if (table.entries.length > 0)
    builder.when(builder.compare('equal', builder.load(heldError(lowering)), NULL_POINTER), call)
  for (const [slot, parameter] of parameters.entries()) endValue(builder, parameter.type, inside(frame, 1 + slot))
}

/** Gives nothing if C could not call a `proc` of this type. */
export function callbackOf(lowering: Lowering, type: ProcType): Callback | undefined {
  if (!lowering.analysis.callbacks.some(({ key }) => key === type.key)) return undefined
  const { parameters, result } = type
  const isPlain = (part: Type) => isOpaque(part) || isPlainForC(lowering, part)
  const canGet = ({ type, isReference, isConst }: ProcParameter) =>
    isPlain(type) || (type.kind === 'string' && (isConst || !isReference))
  if (!parameters.every(canGet) || (result.kind !== 'void' && (result.kind === 'fixed' || !isPlain(result))))
    return undefined

  return once(lowering, 'callback', type.key, () => {
    const frame: StructLayout = { kind: 'struct', name: `call of ${type.name}`, fields: [] }
    const addField = (name: string, part: Type): CallbackValue => ({
      hostType: hostTypeOf(lowering, part),
      field: frame.fields.push({ name, layout: layoutOf(lowering, part) }) - 1,
    })
    frame.fields.push({ name: 'closure', layout: layoutOf(lowering, type) })
    return {
      frame,
      parameters: parameters.map(({ type, isReference, isConst, label = 'argument' }) => ({
        ...addField(label, type),
        isPointer: type.kind === 'fixed' || (isReference && type.kind !== 'string'),
        isWritable: isReference && !isConst,
      })),
      result: result.kind === 'void' ? undefined : addField('result', result),
      enter: helper(lowering, {
        purpose: 'call from C',
        subject: type,
        parameters: ['ptr'],
        write: (builder, [pointer]) => writeEntry(builder, type, pointee(pointer, frame)),
      }),
    }
  })
}
