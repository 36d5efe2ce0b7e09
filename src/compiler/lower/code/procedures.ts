/** Procedures. The parameters are the address of an aggregate result, then the closure or `this`, then the declared ones. */
import { returning } from '../../check/model/build.js'
import type { ClassType } from '../../check/model/classes.js'
import type { Expression, Procedure as Source } from '../../check/model/program.js'
import type { ProcParameter, Type } from '../../check/model/types.js'
import type { ValueType } from '../../ir/layout.js'
import type { Address, Procedure, Register } from '../../ir/module.js'
import { NO_CELLS } from '../analysis/cells.js'
import { RECEIVER } from '../analysis/handing/candidates.js'
import { summaryOf } from '../analysis/summaries.js'
import { isBoxed } from '../analysis/survey.js'
import { isAggregate, isHandedOver, isManaged } from '../analysis/traits.js'
import { int, pointee } from '../builder.js'
import { closureShapeOf, layoutOf, registerTypeOf } from '../memory/layouts.js'
import { declareProcedure, once, type Lowering } from '../state.js'
import { within } from './cleanups.js'
import { bindCaptures, bindCapturesOf, takesToken } from './closures.js'
import { Frame, siteOf } from './frame.js'
import { lowerGenerator } from './generators.js'
import { refillFlagOf } from './globals.js'
import { lowerStatement } from './statements.js'
import { bindBorrowed, bindInPlace, bindOwned, bindReference } from './variables.js'

const isPassedByAddress = ({ type, isReference }: ProcParameter): boolean => isReference || isAggregate(type)

export function signatureOf(lowering: Lowering, source: Source): { parameters: ValueType[]; result?: ValueType } {
  const { result, receiver, role } = source
  const hidden = [isAggregate(result), receiver !== undefined || role === 'lambda'].flatMap((isThere): ValueType[] =>
    isThere ? ['ptr'] : [],
  )
  const declared = source.parameters.map((each) =>
    isPassedByAddress(each) ? 'ptr' : registerTypeOf(lowering, each.type),
  )
  return {
    parameters: [...hidden, ...declared, ...(takesToken(lowering, source) ? ['ptr' as const] : [])],
    result: result.kind === 'void' || isAggregate(result) ? undefined : registerTypeOf(lowering, result),
  }
}

/** `form` has the result and the body, which are those of `source` unless only a part of it is lowered. */
function declare(lowering: Lowering, source: Source, form: Source, owned: number[] = []): Procedure {
  const { parameters, result } = signatureOf(lowering, form)
  const procedure = declareProcedure(lowering, siteOf(source.span, source.name), parameters, result)
  procedure.inline = source.inline
  lowering.pending.push(() => lowerBody(new Frame(lowering, procedure, source), form, owned))
  return procedure
}

export const procedureOf = (lowering: Lowering, source: Source): Procedure =>
  once(lowering, 'procedure', source, () => declare(lowering, source, source))

/** A second form of the procedure, which takes over the arguments in these slots, and so can change them in place. */
export function owningFormOf(lowering: Lowering, source: Source, owned: number[]): Procedure {
  return once(lowering, `procedure that owns ${owned}`, source, () => declare(lowering, source, source, owned))
}

/** A procedure with the parameters of `source` that gives the value of one expression in it. */
export const partOf = (lowering: Lowering, source: Source, part: Expression): Procedure =>
  once(lowering, 'part', part, () => declare(lowering, source, { ...source, result: part.type, body: returning(part) }))

function mayReplaceCaptures({ analysis, source }: Frame, type: ClassType): boolean {
  const { writes, throughReferences } = summaryOf(analysis, source)
  return analysis.cautious || ((writes | throughReferences) & analysis.cells.capturesOf(type)) !== NO_CELLS
}

function bindParameters(frame: Frame, result: Type, owned: number[]): void {
  const { lowering, source } = frame
  const { receiver, role, owner } = source
  const registers = frame.procedure.parameters.toReversed()
  if (takesToken(lowering, source)) frame.token = registers[0]
  const next = (name: string): Register => Object.assign(registers.pop()!, { name: name || undefined })
  const nextAddress = (name: string, type: Type): Address => {
    const pointer = Object.assign(next(name), { pointsTo: layoutOf(lowering, type) })
    return pointee(pointer, pointer.pointsTo)
  }
  if (isAggregate(result)) frame.result = nextAddress('result', result)
  if (role === 'lambda') {
    const shape = closureShapeOf(lowering, source)
    bindCaptures(
      frame,
      source.captures,
      shape,
      pointee(Object.assign(next('closure'), { borrowed: true }), shape.layout),
    )
  } else if (receiver) {
    const object = nextAddress('self', receiver.type)
    if (owner!.captures.length > 0) bindCapturesOf(frame, owner!, object, mayReplaceCaptures(frame, owner!))
    if (owned.includes(RECEIVER)) bindInPlace(frame, receiver, object, 'scope')
    else bindReference(frame, receiver, object)
  }
  for (const [slot, parameter] of source.parameters.entries()) {
    const { variable, type, isReference } = parameter
    const isOwned = owned.includes(slot)
    if (isOwned && !isAggregate(type)) {
      bindOwned(frame, variable, next(variable.name), 'scope')
      continue
    }
    if (!isPassedByAddress(parameter)) {
      const register = next(variable.name)
      if (isManaged(type) && type.kind !== 'observer') register.borrowed = true
      bindBorrowed(frame, variable, register)
      continue
    }
    const address = nextAddress(variable.name, type)
    if (isReference) bindReference(frame, variable, address)
    else if (!isOwned && !isHandedOver(parameter)) bindBorrowed(frame, variable, address)
    else (isBoxed(frame.analysis, variable) ? bindOwned : bindInPlace)(frame, variable, address, 'scope')
  }
}

function lowerBody(frame: Frame, { body, result, role }: Source, owned: number[]): void {
  const { lowering, analysis, source } = frame
  if (role === 'release' && summaryOf(analysis, source).writes !== NO_CELLS) frame.store(refillFlagOf(lowering), int(1))
  if (source.generator) {
    bindParameters(frame, result, owned)
    return lowerGenerator(frame)
  }
  within(frame, 'scope', () => {
    bindParameters(frame, result, owned)
    lowerStatement(frame, body!)
  })
  if (result.kind === 'void') frame.leave()
  frame.finish()
}
