/** Which method overrides which, and what an override must keep. */
import { derivesFrom, lineageOf, type ClassType } from '../model/classes.js'
import type { Procedure } from '../model/program.js'
import { ERROR, isPointer, same, type Type } from '../model/types.js'
import { declaredHere, error, replacement } from '../report.js'
import { contextOf, type Callable, type Checker, type Context } from '../state.js'
import { requireProcedure } from './bodies.js'
import { requireDefault } from './initials.js'
import { isPrivateToLibrary, methodsNamed } from './members.js'
import { isTemplate, plainInstance } from './signatures.js'

const canOverride = (callable: Callable): boolean =>
  !isTemplate(callable) &&
  !callable.declaration?.isStatic &&
  callable.declaration?.role !== 'init' &&
  callable.declaration?.role !== 'release'

const parameterTypes = ({ parameters }: Procedure): string => parameters.map(({ type }) => type.key).join(',')
const labelsOf = ({ parameters }: Procedure): string => parameters.map(({ label }) => label).join(',')

export function linkOverrides(checker: Checker, type: ClassType): void {
  if (type.overridesLinked || !type.base) return
  type.overridesLinked = true
  const context = contextOf(checker, type)
  for (const [name, callables] of type.methods) {
    // The library indexes its arrays unchecked with what its private methods give, so a program cannot replace them:
    //     class Broken : Map<int, int> { int slotOf(int key) { return 1000000 } }
    const inherited = methodsNamed(checker, type.base, name)
      .filter((callable) => canOverride(callable) && (type.span.file.library || !isPrivateToLibrary(callable)))
      .map((callable) => plainInstance(checker, callable))
      // A program's own method hides one of the library's that gives a place.
      .filter(({ givesPlace, span }) => !givesPlace || !span.file.library)
    if (inherited.length === 0) continue
    const own = callables.filter(canOverride).map((callable) => plainInstance(checker, callable))
    // Overloads may differ in labels alone, so those whose labels agree are paired first.
    for (const byLabels of [true, false]) {
      for (const method of own.filter(({ overrides }) => !overrides)) {
        const overridden = inherited.find(
          (each) =>
            parameterTypes(each) === parameterTypes(method) &&
            (!byLabels || labelsOf(each) === labelsOf(method)) &&
            !own.some(({ overrides }) => overrides === each),
        )
        if (overridden) link(context, method, overridden)
      }
    }
  }
}

function keepsResult(result: Type, inherited: Type): boolean {
  if (result === ERROR || inherited === ERROR || same(result, inherited)) return true
  return (
    isPointer(result) &&
    isPointer(inherited) &&
    result.kind === inherited.kind &&
    derivesFrom(result.target, inherited.target)
  )
}

function link(context: Context, method: Procedure, overridden: Procedure): void {
  const { checker } = context
  if (method.givesPlace || overridden.givesPlace) {
    const reason = `'${(overridden.givesPlace ? overridden : method).name}' gives a place`
    const message = `'${method.name}' cannot override '${overridden.name}': ${reason}`
    return void error(context, method.span, message, declaredHere(overridden.name, overridden.span))
  }
  method.overrides = overridden
  overridden.overriders.push(method)
  const details = declaredHere(overridden.name, overridden.span)
  if (!keepsResult(method.result, overridden.result)) {
    error(
      context,
      method.span,
      `'${method.name}' overrides '${overridden.name}', so it must return ${overridden.result.name}, not ${method.result.name}`,
      details,
    )
  }
  let complained = false
  for (const [slot, parameter] of method.parameters.entries()) {
    const inherited = overridden.parameters[slot]
    const labelSpan = parameter.syntax!.label
    const labelled = inherited.passing !== 'positional' && !inherited.rest
    const complain = (message: string, help = {}): void => {
      if (!complained)
        error(context, labelSpan, `'${method.name}' overrides '${overridden.name}', so ${message}`, {
          ...details,
          ...help,
        })
      complained = true
    }
    if (labelled && parameter.label !== inherited.label) {
      const text = parameter.syntax!.localName ? inherited.label! : `${inherited.label} as ${parameter.label}`
      complain(
        `it must keep the label '${inherited.label}', not '${parameter.label}'`,
        replacement(`write '${text}'`, labelSpan, text),
      )
    } else if (
      (labelled && parameter.passing === 'positional') ||
      (parameter.passing === 'named' && inherited.passing !== 'named')
    ) {
      complain(`its parameter '${parameter.label}' cannot become ${parameter.passing}`)
    } else if (
      parameter.rest !== inherited.rest ||
      parameter.isReference !== inherited.isReference ||
      (parameter.isReference && parameter.isConst !== inherited.isConst)
    ) {
      complain(`its parameter '${parameter.label}' must be passed in the same way`)
    } else if (parameter.syntax!.default && parameter.isReference && !parameter.isConst && inherited.hasDefault) {
      complain(`it cannot replace the default of the reference '${parameter.label}'`)
    }
    if (labelled) parameter.labels = [...new Set([...parameter.labels, ...inherited.labels])]
    parameter.formerly = [...parameter.formerly, ...inherited.formerly]
    parameter.hasDefault ||= inherited.hasDefault
    if (parameter.syntax!.default) requireDefault(checker, method, slot)
  }
  if (overridden.required) requireProcedure(checker, method)
}

export const isAbstractMethod = ({ declaration }: Callable): boolean =>
  declaration !== undefined && !('body' in declaration && declaration.body)

/** A method with no body that the class has or inherits. */
export function findAbstractMethod(checker: Checker, type: ClassType): Callable | undefined {
  // The library's classes have none, and looking would parse all their methods.
  const names = lineageOf(type).flatMap(({ span, methods }) =>
    span.file.library
      ? []
      : [...methods].flatMap(([name, callables]) =>
          callables.filter(canOverride).some(isAbstractMethod) ? [name] : [],
        ),
  )
  // A method with a syntax error may have been meant to override any of its name.
  return names
    .map((name) => methodsNamed(checker, type, name))
    .flatMap((methods) => (methods.some(({ declaration }) => declaration?.damaged) ? [] : methods))
    .find(isAbstractMethod)
}
