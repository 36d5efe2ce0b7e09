/** What a host needs to call a procedure: how its values are stored, and a frame to pass them in. */
import { defaultTextOf, kindOfParameter } from '../../check/declarations/signatures.js'
import type { ExportedProcedure } from '../../check/model/program.js'
import { INT, type Type } from '../../check/model/types.js'
import { SCALARS } from '../../ir/layout.js'
import type { Export, Procedure } from '../../ir/module.js'
import { NULL_POINTER, pointee, type Builder } from '../builder.js'
import { allocateBox, ownerOf } from '../memory/boxes.js'
import { layoutOf, pathToField, shapeOf } from '../memory/layouts.js'
import { endValue, storeBlank } from '../memory/values.js'
import { helper, type Lowering } from '../state.js'
import { emitCall, mayThrow } from './calls.js'
import { hostTypeOf } from './crossing.js'
import { failOnError, failUncaught, ifThrown } from './errors.js'

function frameProcedures(
  lowering: Lowering,
  subject: { key: unknown; name: string },
  type: Type,
  invoke: (builder: Builder) => void,
  result?: 'ptr',
) {
  const recipe = { subject, parameters: ['ptr'] as const }
  return {
    create: helper(lowering, {
      purpose: 'prepare to call',
      subject,
      parameters: [],
      result: 'ptr',
      write(builder) {
        const box = allocateBox(builder, type)
        storeBlank(builder, type, pointee(box, layoutOf(lowering, type)))
        builder.leave(box)
      },
    }),
    invoke: helper(lowering, { ...recipe, purpose: 'enter', result, write: invoke }),
    dispose: helper(lowering, {
      ...recipe,
      purpose: 'finish calling',
      write: (builder, [box]) => endValue(builder, ownerOf(type), box),
    }),
  }
}

export function lowerExport(lowering: Lowering, exported: ExportedProcedure): Export {
  const { name, marked, target, frame, receiver, values, given, result, invoke } = exported
  const throws = mayThrow(lowering, invoke)
  const returnsError = throws && lowering.program.exports?.which === 'all'
  const enter = (builder: Builder): void => {
    emitCall(builder, invoke, builder.procedure.parameters)
    if (returnsError) {
      ifThrown(builder, (error) => builder.leave(error))
      builder.leave(NULL_POINTER)
    } else if (throws) failOnError(builder)
  }
  return {
    name,
    marked,
    documentation: target.callable?.declaration?.documentation,
    parameters: target.parameters.map((parameter, slot) => ({
      labels: [...parameter.labels],
      kind: kindOfParameter(parameter),
      type: hostTypeOf(lowering, parameter.type),
      typeText: parameter.argumentType.name,
      defaultText: defaultTextOf(target, slot),
      valuePath: pathToField(lowering, frame, values[slot]),
      givenPath: pathToField(lowering, frame, given[slot]),
    })),
    result: result && { type: hostTypeOf(lowering, result.type), path: pathToField(lowering, frame, result) },
    receiver: receiver && { type: hostTypeOf(lowering, receiver.type), path: pathToField(lowering, frame, receiver) },
    frame: shapeOf(lowering, frame).layout,
    ...frameProcedures(lowering, { key: exported, name }, frame, enter, returnsError ? 'ptr' : undefined),
  }
}

const hiddenExport = (name: string, procedures: Pick<Export, 'create' | 'invoke' | 'dispose'>): Export => ({
  name,
  marked: false,
  parameters: [],
  frame: { kind: 'struct', name, fields: [{ name: 'unused', layout: SCALARS.i32 }] },
  ...procedures,
})

/** Lets a host run a part of the program as it would call a procedure. */
export function exportPhase(lowering: Lowering, name: string, phase: Procedure): Export {
  return hiddenExport(
    name,
    frameProcedures(lowering, { key: phase, name }, INT, (builder) => builder.call(phase)),
  )
}

/** Its frame is an error that an `invoke` returned: it raises `uncaught error` for it, changing nothing, and ends it. */
export function exportThrown(lowering: Lowering, name: string): Export {
  const report = (builder: Builder): void => failUncaught(builder, builder.procedure.parameters[0])
  return hiddenExport(name, frameProcedures(lowering, { key: name, name }, lowering.program.errorClass!, report))
}
