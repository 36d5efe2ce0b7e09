/** Procedures that a host can call, each through an object that holds its arguments and its result. */
import type { Span } from '../../../source/source.js'
import { COSTS, spend } from '../budget.js'
import { hasAttribute } from '../declarations/attributes.js'
import { newClass } from '../declarations/classes.js'
import { measure } from '../declarations/measure.js'
import { allFields } from '../declarations/members.js'
import { isTemplate, plainInstance } from '../declarations/signatures.js'
import { assign, evaluate, fieldOf } from '../model/build.js'
import type { Field } from '../model/classes.js'
import type { ArgumentStep, ExportedProcedure, Expression, Procedure } from '../model/program.js'
import { BOOL, isSequence, VOID, type Type } from '../model/types.js'
import { hasVariants } from '../model/variants.js'
import { error } from '../report.js'
import type { Callable, Checker, Context, Unit } from '../state.js'
import { generate, GENERATED } from './procedure.js'

/** Numbers, characters, strings and enums cross, and arrays and objects that hold only those. */
function canCross(checker: Checker, type: Type, known = new Map<Type, boolean>()): boolean {
  switch (type.kind) {
    case 'array':
    case 'fixed':
      return canCross(checker, type.element, known)
    case 'class': {
      if (hasVariants(type)) return false
      if (known.has(type)) return known.get(type)!
      // A class that is met again on the way holds itself, and cannot cross.
      known.set(type, false)
      if ((type.span.file.library && type.form !== 'results') || measure(checker, type).hasRelease) return false
      const crosses = allFields(checker, type).every((field) => canCross(checker, field.type, known))
      known.set(type, crosses)
      return crosses
    }
    case 'float':
      return type.bits < 128
    default:
      return ['integer', 'bool', 'char', 'string', 'enum'].includes(type.kind)
  }
}

/** A host gets a description of each type in full, so a class that is in it twice counts twice. */
function spendOnDescription(context: Context, type: Type, span: Span): void {
  spend(context, span, COSTS.node)
  if (isSequence(type)) spendOnDescription(context, type.element, span)
  if (type.kind === 'class')
    for (const field of allFields(context.checker, type)) spendOnDescription(context, field.type, span)
}

function callablesOf({ scope }: Unit): Callable[] {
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
        !(marked || (which === 'all' && unit === units.at(-1) && callable.visibility === 'public'))
      )
        return []
      if (which === 'marked' && markedNames.size === markedNames.add(callable.name).size) {
        error(context, callable.span, `'${callable.name}' is exported twice, and C has no overloads`)
      }
      const target = plainInstance(checker, callable)
      const takes = target.parameters.every(
        ({ type, isReference, isConst }) => (!isReference || isConst) && canCross(checker, type),
      )
      return target.role === 'plain' && takes && (target.result === VOID || canCross(checker, target.result))
        ? [exportProcedure(context, target, marked)]
        : []
    }),
  )
}

function exportProcedure(context: Context, target: Procedure, marked: boolean): ExportedProcedure {
  const frame = newClass(context, `${target.name} frame`, GENERATED, 'results')
  const addField = (name: string, type: Type): Field => {
    spendOnDescription(context, type, target.span)
    const field: Field = { name, span: GENERATED, type, owner: frame, visibility: 'public', isConst: false }
    frame.fieldEntries.set(name, { field })
    return field
  }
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
      const call: Expression = {
        kind: 'call',
        type: target.result,
        callee: target,
        arguments: { steps, defaulted: [] },
        span: GENERATED,
      }
      return [result ? assign(fieldOf(object, result), call) : evaluate(call)]
    },
  })
  return { name: target.name, target, marked, frame, values, given, result, invoke }
}
