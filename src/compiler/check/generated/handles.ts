/** What a host can do with each `T@` and `proc` that may reach it: call it, and let go of it. */
import { canBeCalled, handleKeyOf, isHandle } from '../declarations/crossing.js'
import { allFields, memberNames, methodsNamed } from '../declarations/members.js'
import { isTemplate, plainInstance } from '../declarations/signatures.js'
import { partFromCall } from '../expressions/parts.js'
import { addParameter, defaultSourceOf, newProcedure } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { BoundArguments, ExportedProcedure, Expression, ExpressionOf, Procedure } from '../model/program.js'
import { isGenerator, isSequence, type ProcType, type Type } from '../model/types.js'
import type { Checker, Context, Unit } from '../state.js'
import { callablesOf, exportProcedure } from './exports.js'
import { GENERATED } from './procedure.js'

/** For when the program's own code has been checked. `exported` are the procedures that the host can call by name. */
export function exportHandles(context: Context, units: Unit[], exported: ExportedProcedure[]): ExportedProcedure[] {
  const { checker } = context
  const types = new Map<string, Type>()
  const meet = ({ parameters, result }: Procedure): void => {
    for (const type of [result, ...parameters.map(({ type }) => type)]) types.set(handleKeyOf(type), type)
  }
  for (const { target } of exported) meet(target)
  for (const callable of units.flatMap(callablesOf)) {
    if (callable.declaration!.isExtern && !isTemplate(callable)) meet(plainInstance(checker, callable))
  }

  const methods: ExportedProcedure[] = []
  // The loop also meets the types that it adds.
  for (const type of types.values()) {
    const parts = isSequence(type)
      ? [type.element]
      : type.kind === 'class'
        ? allFields(checker, type).map(({ type }) => type)
        : []
    for (const part of parts) types.set(handleKeyOf(part), part)
    if (!isHandle(type)) continue
    for (const method of exportMethods(context, type)) {
      methods.push(method)
      meet(method.target)
    }
  }
  return methods
}

function exportMethods(context: Context, type: Type): ExportedProcedure[] {
  const { checker } = context
  const through = (
    target: Procedure,
    name: string,
    call: (handle: Expression, bound: BoundArguments) => Expression | undefined,
  ) => (canBeCalled(checker, target) ? [exportProcedure(context, target, { name, handle: { type, call } })] : [])
  // Its frame takes over an owner from the host, and ends it.
  const drop = through(newProcedure(`drop ${type.name}`, GENERATED, checker.library), '#drop', () => undefined)
  if (type.kind === 'proc') {
    const call = through(signatureOf(checker, type), isGenerator(type) ? 'next' : 'call', (callee, bound) => ({
      kind: 'callValue',
      type: type.result,
      callee,
      arguments: bound,
      span: GENERATED,
    }))
    return [...drop, ...call]
  }
  if (type.kind !== 'owner' || type.target.kind !== 'class') return drop
  const calls = publicMethodsOf(checker, type.target).flatMap((callee) =>
    through(callee, callee.callable!.declaration!.name.text, (pointer, bound) => {
      const call: ExpressionOf<'call'> = {
        kind: 'call',
        type: callee.result,
        callee,
        receiver: { kind: 'dereference', type: type.target, pointer, span: GENERATED },
        arguments: bound,
        span: GENERATED,
      }
      return callee.givesPlace ? partFromCall(context, call) : call
    }),
  )
  return [...drop, ...calls]
}

function signatureOf(checker: Checker, { name, result, parameters }: ProcType): Procedure {
  const signature = newProcedure(name, GENERATED, checker.library, { result })
  parameters.forEach((form, slot) => {
    const passing = form.label === undefined ? 'positional' : 'either'
    addParameter(signature, '', GENERATED, { ...form, label: form.label ?? `#${slot + 1}` }, { passing })
  })
  return signature
}

function publicMethodsOf(checker: Checker, type: ClassType): Procedure[] {
  return (
    [...new Set(memberNames(type))]
      .flatMap((name) => methodsNamed(checker, type, name))
      .filter((callable) => callable.visibility === 'public' && !isTemplate(callable))
      .flatMap((callable) => callable.instances.get('') ?? [])
      .filter((method) => method.role === 'plain' && method.receiver && isChecked(method))
      // A place is found with all of its arguments known, so which defaults it takes cannot be left to run time.
      .filter(({ givesPlace, parameters }) => !givesPlace || !parameters.some(({ hasDefault }) => hasDefault))
  )
}

/**
 * A method of a pattern is checked only if the program uses it, and so is each of its defaults. Any other might not
 * compile for these pattern arguments, as `sum()` would not for a `Stack<Node@>`.
 */
function isChecked(method: Procedure): boolean {
  const hasCheckedDefault = (each: Procedure | undefined, slot: number): boolean =>
    each !== undefined &&
    (each.parameters[slot].default !== undefined || hasCheckedDefault(defaultSourceOf(each, slot), slot))
  return (
    method.required === true &&
    method.parameters.every(({ hasDefault }, slot) => !hasDefault || hasCheckedDefault(method, slot))
  )
}
