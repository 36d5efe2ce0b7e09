/** Procedures. The parameters are the address of an aggregate result, then the closure or `this`, then the declared ones. */
import type { Procedure as Source } from '../../check/model/program.js'
import type { ProcParameter, Type } from '../../check/model/types.js'
import type { ValueType } from '../../ir/layout.js'
import type { Address, Foreign, ForeignType, Procedure, Register } from '../../ir/module.js'
import { isAggregate, isBoxed, isManaged } from '../analysis/traits.js'
import { pointee } from '../builder.js'
import { closureShapeOf, layoutOf, registerTypeOf, shapeOf } from '../memory/layouts.js'
import { declareProcedure, once, type Lowering } from '../state.js'
import { isHandedOver } from './arguments.js'
import { within } from './cleanups.js'
import { bindCaptures } from './closures.js'
import { Frame, siteOf } from './frame.js'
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
    parameters: [...hidden, ...declared],
    result: result.kind === 'void' || isAggregate(result) ? undefined : registerTypeOf(lowering, result),
  }
}

export function procedureOf(lowering: Lowering, source: Source): Procedure {
  return once(lowering, 'procedure', source, () => {
    const { parameters, result } = signatureOf(lowering, source)
    const procedure = declareProcedure(lowering, siteOf(source.span, source.name), parameters, result)
    procedure.inline = source.inline
    lowering.pending.push(() => lowerBody(new Frame(lowering, procedure, source)))
    return procedure
  })
}

function bindParameters(frame: Frame): void {
  const { lowering, source } = frame
  const { result, receiver, role, owner } = source
  const registers = frame.procedure.parameters.toReversed()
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
    bindCaptures(frame, owner!.captures, shapeOf(lowering, owner!), object)
    bindReference(frame, receiver, object)
  }
  for (const parameter of source.parameters) {
    const { variable, type, isReference } = parameter
    if (!isPassedByAddress(parameter)) {
      const register = next(variable.name)
      if (isManaged(type) && type.kind !== 'observer') register.borrowed = true
      bindBorrowed(frame, variable, register)
      continue
    }
    const address = nextAddress(variable.name, type)
    if (isReference) bindReference(frame, variable, address)
    else if (!isHandedOver(parameter)) bindBorrowed(frame, variable, address)
    else (isBoxed(variable) ? bindOwned : bindInPlace)(frame, variable, address, 'scope')
  }
}

function lowerBody(frame: Frame): void {
  const { body, result } = frame.source
  within(frame, 'scope', () => {
    bindParameters(frame)
    lowerStatement(frame, body!)
  })
  if (result.kind === 'void') frame.leave()
  frame.finish()
}

export function foreignOf(lowering: Lowering, source: Source): Foreign {
  return once(lowering, 'foreign', source, () => {
    const { name, result, span } = source
    const foreign: Foreign = {
      name,
      parameters: source.parameters.map(({ label, type }) => ({ name: label!, type: type.name as ForeignType })),
      result: result.kind === 'void' ? undefined : (result.name as ForeignType),
      site: siteOf(span, name),
    }
    lowering.module.foreigns.push(foreign)
    return foreign
  })
}
