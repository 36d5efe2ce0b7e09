/** Procedures that a host can call, each through an object that holds its arguments and its result. */
import type { Span } from '../../../source/source.js'
import { COSTS, spend } from '../budget.js'
import { hasAttribute } from '../declarations/attributes.js'
import { newClass } from '../declarations/classes.js'
import { canBeCalled } from '../declarations/crossing.js'
import { allFields } from '../declarations/members.js'
import { isTemplate, plainInstance } from '../declarations/signatures.js'
import { assign, evaluate, fieldOf } from '../model/build.js'
import type { Field } from '../model/classes.js'
import type { ArgumentStep, BoundArguments, ExportedProcedure, Expression, Procedure } from '../model/program.js'
import { BOOL, isSequence, VOID, type Type } from '../model/types.js'
import { hasVariants } from '../model/variants.js'
import { error } from '../report.js'
import type { Callable, Context, Unit } from '../state.js'
import { generate, GENERATED } from './procedure.js'
import { isTest } from './tests.js'

/** A host gets a description of each type in full, so a class that is in it twice counts twice. */
function spendOnDescription(context: Context, type: Type, span: Span): void {
  spend(context, span, COSTS.node)
  if (isSequence(type)) spendOnDescription(context, type.element, span)
  // An optional or an enum with data is described once, and may hold itself.
  if (type.kind === 'class' && !hasVariants(type))
    for (const field of allFields(context.checker, type)) spendOnDescription(context, field.type, span)
}

export function callablesOf({ scope }: Unit): Callable[] {
  return [...scope.symbols.values()].flatMap((symbol) => {
    if (symbol.kind === 'procedures') return symbol.callables
    const type = symbol.kind === 'class' ? symbol.template.instances.get('') : undefined
    return type?.kind === 'class'
      ? [...type.methods.values()].flat().filter(({ declaration }) => declaration?.isStatic)
      : []
  })
}

/** `#export` counts in any file; otherwise a host sees the public procedures of the last unit, which is the root. */
export function exportProcedures(context: Context, units: Unit[], which: 'marked' | 'all'): ExportedProcedure[] {
  const { checker } = context
  const markedNames = new Set<string>()
  return units.flatMap((unit) =>
    callablesOf(unit).flatMap((callable) => {
      const marked = hasAttribute(callable.declaration!, 'export')
      if (
        isTemplate(callable) ||
        isTest(callable) ||
        !(marked || (which === 'all' && unit === units.at(-1) && callable.visibility === 'public'))
      )
        return []
      if (which === 'marked' && markedNames.size === markedNames.add(callable.name).size) {
        error(context, callable.span, `'${callable.name}' is exported twice, and C has no overloads`)
      }
      const target = plainInstance(checker, callable)
      return target.role === 'plain' && canBeCalled(checker, target)
        ? [exportProcedure(context, target, { marked })]
        : []
    }),
  )
}

interface Manner {
  marked?: boolean
  name?: string
  /** For a call through a handle: its type, and the call that is made, given the handle and the arguments. */
  handle?: { type: Type; call: (handle: Expression, bound: BoundArguments) => Expression | undefined }
}

export function exportProcedure(context: Context, target: Procedure, manner: Manner): ExportedProcedure {
  const { marked = false, name = target.name, handle } = manner
  const frame = newClass(context, `${target.name} frame`, GENERATED, 'results')
  const addField = (name: string, type: Type): Field => {
    spendOnDescription(context, type, target.span)
    const field: Field = { name, span: GENERATED, type, owner: frame, visibility: 'public', isConst: false }
    frame.fieldEntries.set(name, { field })
    return field
  }
  const receiver = handle && addField('handle', handle.type)
  const values = target.parameters.map(({ label, type }) => addField(`${label} value`, type))
  const given = target.parameters.map(({ label }) => addField(`${label} given`, BOOL))
  const result = target.result === VOID ? undefined : addField('result', target.result)
  const invoke = generate(context, target.span, {
    name: `invoke ${target.name}`,
    key: `invoke ${frame.key}`,
    parameters: [{ type: frame, isReference: true, isConst: false }],
    result: VOID,
    write(_, [object]) {
      const steps = target.parameters.map(({ hasDefault }, slot): ArgumentStep => ({
        kind: 'argument',
        slot,
        value: fieldOf(object, values[slot]),
        when: hasDefault ? fieldOf(object, given[slot]) : undefined,
      }))
      const bound = { steps, defaulted: [] }
      const call: Expression | undefined = handle
        ? handle.call(fieldOf(object, receiver!), bound)
        : { kind: 'call', type: target.result, callee: target, arguments: bound, span: GENERATED }
      if (!call) return []
      return [result ? assign(fieldOf(object, result), call) : evaluate(call)]
    },
  })
  return { name, target, marked, frame, receiver, values, given, result, invoke }
}
