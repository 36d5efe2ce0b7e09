/** Which method overrides which, and what an override must keep. */
import type { Span } from '../../../source/source.js'
import { ancestorsOf, derivesFrom, isInterface, supertypesOf, type ClassType } from '../model/classes.js'
import type { Procedure } from '../model/program.js'
import { ERROR, isPointer, same, type Type } from '../model/types.js'
import { advice, declaredHere, error, replacement } from '../report.js'
import { contextOf, type Callable, type Checker, type Context } from '../state.js'
import { requireProcedure } from './bodies.js'
import { addBridge, hasBody } from './bridges.js'
import { requireDefault } from './initials.js'
import { isPrivateToLibrary, methodsAmong, methodsNamed } from './members.js'
import { isTemplate, plainInstance } from './signatures.js'

const canOverride = (callable: Callable): boolean =>
  !isTemplate(callable) &&
  !callable.declaration?.isStatic &&
  callable.declaration?.role !== 'init' &&
  callable.declaration?.role !== 'release'

const parameterTypes = ({ parameters }: Procedure): string => parameters.map(({ type }) => type.key).join(',')
/** Whether a call with labels that suit `inherited` also suits `method`. */
const keepsLabels = (method: Procedure, inherited: Procedure): boolean =>
  inherited.parameters.every(
    ({ label, passing }, slot) => passing === 'positional' || label === method.parameters[slot].label,
  )

/** The methods that a class inherits by different ways, and that are one method to it. */
type Group = Procedure[]

function groupInherited(
  checker: Checker,
  type: ClassType,
  name: string,
): { groups: Group[]; areOverloads: AreOverloads } {
  // The library indexes its arrays unchecked with what its private methods give, so a program cannot replace them:
  //     class Broken : Map<int, int> { int slotOf(int key) { return 1000000 } }
  const inherited = methodsAmong(checker, ancestorsOf(type).slice(1), name)
    .filter((callable) => canOverride(callable) && (type.span.file.library || !isPrivateToLibrary(callable)))
    .map((callable) => plainInstance(checker, callable))
    // A program's own method hides one of the library's that gives a place.
    .filter(({ givesPlace, span }) => !givesPlace || !span.file.library)
  const areOverloads: AreOverloads = (first, second) =>
    parameterTypes(first) !== parameterTypes(second) ||
    supertypesOf(type).some((parent) => derivesFrom(parent, first.owner!) && derivesFrom(parent, second.owner!))
  const isSameMethod = (first: Procedure, second: Procedure): boolean =>
    !areOverloads(first, second) &&
    (keepsLabels(first, second) ||
      keepsLabels(second, first) ||
      withOverridden(first).some((each) => withOverridden(second).includes(each)))
  const groups: Group[] = []
  for (const method of inherited) {
    const group = groups.find((members) => members.every((each) => isSameMethod(each, method)))
    if (group) group.push(method)
    else groups.push([method])
  }
  return { groups, areOverloads }
}

type AreOverloads = (first: Procedure, second: Procedure) => boolean

function linkMethodsNamed(checker: Checker, type: ClassType, name: string): void {
  const { groups, areOverloads } = groupInherited(checker, type, name)
  if (groups.length === 0) return
  const own = (type.methods.get(name) ?? []).filter(canOverride).map((callable) => plainInstance(checker, callable))
  const overriders = new Map<Group, Procedure>()
  // Overloads may differ in labels alone, so those whose labels agree are paired first.
  for (const byLabels of [true, false]) {
    for (const method of own.filter((each) => ![...overriders.values()].includes(each))) {
      const fits = (each: Procedure): boolean =>
        parameterTypes(each) === parameterTypes(method) && (!byLabels || labelsOf(each) === labelsOf(method))
      const group = groups.find((members) => !overriders.has(members) && members.some(fits))
      if (group) overriders.set(group, method)
    }
  }
  // A method that is left with no body was meant to get one that differs in its labels alone. Linking them says so.
  const hasAnyBody = (group: Group): boolean => overriders.has(group) || group.some(hasBody)
  for (const group of groups.filter((each) => !hasAnyBody(each))) {
    const meant = groups.find((other) => hasAnyBody(other) && other.every((each) => !areOverloads(each, group[0])))
    meant?.push(...group.splice(0))
  }
  for (const group of groups) {
    const written = overriders.get(group)
    const method = written ?? (group.length > 1 ? addBridge(checker, type, name, group) : undefined)
    if (method) for (const each of group) link(contextOf(checker, type), method, each, written ? undefined : type.span)
  }
}

const labelsOf = ({ parameters }: Procedure): string => parameters.map(({ label }) => label).join(',')

export function linkOverrides(checker: Checker, type: ClassType): void {
  if (type.overridesLinked || (!type.base && type.interfaces.length === 0)) return
  type.overridesLinked = true
  // Only a method of an interface can come to a class by two ways.
  const interfaces = supertypesOf(type).length > 1 ? ancestorsOf(type).filter(isInterface) : []
  for (const each of interfaces) linkOverrides(checker, each)
  const names = new Set([type, ...interfaces].flatMap(({ methods }) => [...methods.keys()]))
  for (const name of names) linkMethodsNamed(checker, type, name)
}

/** The method and all that it overrides, directly or not. */
export function withOverridden(method: Procedure): Procedure[] {
  const methods = new Set([method])
  for (const { overridden = [] } of methods) for (const each of overridden) methods.add(each)
  return [...methods]
}

export function keepsResult(result: Type, inherited: Type): boolean {
  if (result === ERROR || inherited === ERROR || same(result, inherited)) return true
  return (
    isPointer(result) &&
    isPointer(inherited) &&
    result.kind === inherited.kind &&
    derivesFrom(result.target, inherited.target)
  )
}

/** A bridge is written nowhere, so its mistakes are `blamed` on its class. */
function link(context: Context, method: Procedure, overridden: Procedure, blamed?: Span): void {
  const { checker } = context
  if (method.givesPlace || overridden.givesPlace) {
    const reason = `'${(overridden.givesPlace ? overridden : method).name}' gives a place`
    const message = `'${method.name}' cannot override '${overridden.name}': ${reason}`
    return void error(context, blamed ?? method.span, message, declaredHere(overridden.name, overridden.span))
  }
  method.overridden = [...(method.overridden ?? []), overridden]
  overridden.overriders.push(method)
  const details = declaredHere(overridden.name, overridden.span)
  if (!keepsResult(method.result, overridden.result)) {
    error(
      context,
      blamed ?? method.span,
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
        error(context, blamed ?? labelSpan, `'${method.name}' overrides '${overridden.name}', so ${message}`, {
          ...details,
          ...help,
        })
      complained = true
    }
    if (labelled && parameter.label !== inherited.label) {
      const text = parameter.syntax!.localName ? inherited.label! : `${inherited.label} as ${parameter.label}`
      complain(
        `it must keep the label '${inherited.label}', not '${parameter.label}'`,
        blamed ? advice(`override it in '${method.owner!.name}'`) : replacement(`write '${text}'`, labelSpan, text),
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
    // A call through one supertype may get the default that the method has from another.
    if (parameter.syntax!.default || method.overridden.length > 1) requireDefault(checker, method, slot)
  }
  if (overridden.required) requireProcedure(checker, method)
}

export const isAbstractMethod = ({ declaration }: Callable): boolean =>
  declaration !== undefined && !('body' in declaration && declaration.body)

/** A method with no body that the class has or inherits. */
export function findAbstractMethod(checker: Checker, type: ClassType): Callable | undefined {
  // The library's classes have none, and looking would parse all their methods.
  const names = ancestorsOf(type).flatMap(({ span, methods }) =>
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
