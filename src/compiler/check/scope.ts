/** Finding what a name means. */
import type { Span } from '../../source/source.js'
import { habitOf, helpOf } from '../syntax/habits.js'
import { libraryNames } from '../syntax/library.js'
import type { Name } from '../syntax/tree.js'
import { COSTS, spend } from './budget.js'
import { helpWithPrefix } from './data/members.js'
import { findMember, isLibrarySecret, memberNames, type MemberOfClass } from './declarations/members.js'
import { librarySymbol } from './declarations/top-level.js'
import type { ClassType } from './model/classes.js'
import type { Expression, Procedure, Variable } from './model/program.js'
import { BUILT_IN_TYPES } from './model/types.js'
import { advice, declaredHere, didYouMean, error, invalid, replacement, type Details } from './report.js'
import { childScope, type Context, type NamedThing, type Scope, type Unit } from './state.js'

export const IMPORT_AS: Details = {
  help: [{ message: `import one of the files with 'as', as in 'import "…" as name'` }],
}

export type Found = NamedThing | { kind: 'member'; member: MemberOfClass; class: ClassType; receiver?: Variable }

const isType = ({ kind }: NamedThing): boolean => kind === 'class' || kind === 'type' || kind === 'module'

/** With `only`, members do not count; and when it asks for types, nothing else hides one. */
export function lookUp(context: Context, name: Name, only?: 'types' | 'procedures'): Found | undefined {
  const typesOnly = only === 'types'
  let receiver: Variable | undefined
  let horizon = Infinity
  let secret: Found | undefined
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent) {
    receiver ??= scope.procedure?.receiver
    if (scope.class && !only) {
      const member = findMember(context, scope.class, name.text)
      const found: Found | undefined = member && { kind: 'member', member, class: scope.class, receiver }
      // What a library class keeps private hides nothing from the program's classes that derive from it.
      if (member && !name.file.library && isLibrarySecret(member)) secret ??= found
      else if (found) return found
    }
    if (scope.class) receiver = undefined
    const symbol = scope.unit ? lookUpInUnit(context, scope.unit, name) : scope.symbols.get(name.text)
    const isLater = symbol?.kind === 'variable' && (symbol.number ?? -1) >= horizon
    if (symbol && !isLater && (!typesOnly || isType(symbol))) return symbol
    horizon = Math.min(horizon, scope.horizon ?? Infinity)
  }
  const symbol = librarySymbol(context.checker, name.text, name.file.library ? 'all' : 'public')
  return symbol && (!typesOnly || isType(symbol)) ? symbol : secret
}

/**
 * The context for code that may be checked later, when the blocks around it have more variables than they have now:
 *
 *     if early { return proc() { return n } }   // checked once the result type is known, and must not see the next line
 *     const n := 2
 */
export function asItStands(context: Context): Context {
  return { ...context, scope: { ...childScope(context.scope), horizon: context.checker.variableCount } }
}

/** What a file that imports this one sees under a name. */
export function publicSymbolOf({ scope, hidden }: Unit, name: string): NamedThing | undefined {
  const symbol = scope.symbols.get(name)
  if (symbol?.kind !== 'procedures') return hidden.has(name) ? undefined : symbol
  const callables = symbol.callables.filter(({ visibility }) => visibility === 'public')
  return callables.length > 0 ? { kind: 'procedures', callables } : undefined
}

function lookUpInUnit(context: Context, unit: Unit, name: Name): NamedThing | undefined {
  const own = unit.scope.symbols.get(name.text)
  if (unit.imports.length === 0 || (own && own.kind !== 'procedures')) return own
  const offers = unit.imports.flatMap((from) => {
    const symbol = publicSymbolOf(from, name.text)
    return symbol ? [{ from, symbol }] : []
  })
  if (own || offers.every(({ symbol }) => symbol.kind === 'procedures')) {
    const imported = offers.flatMap(({ symbol }) => (symbol.kind === 'procedures' ? symbol.callables : []))
    return imported.length > 0 ? { kind: 'procedures', callables: [...(own?.callables ?? []), ...imported] } : own
  }
  if (offers.length > 1) {
    const paths = offers.map(({ from }) => from.parsed.file.path).join(' and ')
    error(context, name, `'${name.text}' is ambiguous: it is declared in ${paths}`, IMPORT_AS)
  }
  return offers[0].symbol
}

export function enclosing<Result>(
  scope: Scope | undefined,
  pick: (scope: Scope) => Result | undefined,
): Result | undefined {
  for (; scope; scope = scope.parent) {
    const result = pick(scope)
    if (result) return result
  }
  return undefined
}

/** The `this` of the nearest class, if the code is in one of its methods. */
export function receiverOf(context: Context): Variable | undefined {
  for (let scope: Scope | undefined = context.scope; scope && !scope.class; scope = scope.parent) {
    if (scope.procedure?.receiver) return scope.procedure.receiver
  }
  return undefined
}

function spanOfSymbol(symbol: NamedThing): Span | undefined {
  switch (symbol.kind) {
    case 'variable':
      return symbol.variable.span
    case 'procedures':
      return symbol.callables[0].span
    case 'class':
      return symbol.template.declaration.name
    case 'type':
      return symbol.span
    case 'module':
      return symbol.name
    case 'constant':
      return undefined
  }
}

export function define(context: Context, name: Name, symbol: NamedThing): void {
  const earlier = context.scope.symbols.get(name.text)
  if (!earlier) {
    if (symbol.kind === 'variable') symbol.number = context.checker.variableCount++
    context.scope.symbols.set(name.text, symbol)
  } else if (earlier.kind === 'procedures' && symbol.kind === 'procedures') {
    earlier.callables.push(...symbol.callables)
  } else {
    const span = spanOfSymbol(earlier)
    error(context, name, `'${name.text}' is already declared in this scope`, span && declaredHere(name.text, span))
  }
}

export function* visibleNames(context: Context): Iterable<string> {
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent) {
    yield* scope.symbols.keys()
    if (scope.class) yield* memberNames(scope.class)
    for (const from of scope.unit?.imports ?? []) {
      yield* [...from.scope.symbols.keys()].filter((name) => !from.hidden.has(name))
    }
  }
  yield* libraryNames().filter(
    (name) => /^[A-Z]|^print$|^assert$/.test(name) && librarySymbol(context.checker, name, 'public'),
  )
  yield* BUILT_IN_TYPES.keys()
}

function helpWithName(context: Context, name: Name, what: 'name' | 'type' | 'target'): Details {
  const fits = (choice: string): boolean =>
    what === 'type'
      ? BUILT_IN_TYPES.has(choice) || /^\p{Lu}/u.test(choice) || !!lookUp(context, { ...name, text: choice }, 'types')
      : !BUILT_IN_TYPES.has(choice)
  const habit = what === 'target' ? undefined : habitOf(what === 'type' ? what : 'value', name.text)
  if (habit) return { help: [helpOf(habit, name)] }
  const near = didYouMean(context, name.text, name, () => [...visibleNames(context)].filter(fits)).help ?? []
  const declaring = { ...name, end: name.start }
  const asNew =
    what === 'target' ? replacement(`to declare it, write 'var ${name.text} := …'`, declaring, 'var ').help! : []
  return { help: [...near, ...asNew] }
}

/** A `target` is all that stands before a `:=`. */
export function reportUnknown(context: Context, name: Name, what: 'name' | 'type' | 'target'): Expression {
  const unit = enclosing(context.scope, (scope) => scope.unit)
  const damagedClass = enclosing(context.scope, (scope) => scope.class?.damaged)
  if (damagedClass || unit?.incomplete || unit?.doubtfulNames.has(name.text)) return invalid(name)
  const keeper = unit?.imports.find(({ scope }) => scope.symbols.has(name.text))
  if (keeper?.hidden.has(name.text))
    return error(context, name, `'${name.text}' is private to ${keeper.parsed.file.path}`)
  if (what === 'type' && lookUp(context, name)) return error(context, name, `'${name.text}' is not a type`)
  const message = `unknown ${what === 'type' ? what : 'name'} '${name.text}'`
  const module = [...(unit?.scope.symbols.values() ?? [])].find(
    (symbol) => symbol.kind === 'module' && symbol.unit && publicSymbolOf(symbol.unit, name.text),
  )
  if (module?.kind === 'module') {
    const qualified = `${module.name.text}.${name.text}`
    return error(context, name, message, replacement(`write '${qualified}'`, name, qualified))
  }
  const indirect = unit?.imports
    .flatMap(({ imports }) => imports)
    .find(({ scope, hidden }) => scope.symbols.has(name.text) && !hidden.has(name.text))
  const details = indirect
    ? advice(`it is declared in ${indirect.parsed.file.path}, which this file does not import`)
    : ((what === 'name' ? helpWithPrefix(unit, name) : undefined) ?? helpWithName(context, name, what))
  // Its later uses are the same mistake.
  if (what === 'target') unit?.doubtfulNames.add(name.text)
  return error(context, name, message, details)
}

/** Notes that the current procedure uses a variable, which may belong to a procedure around it. */
export function noteUse(context: Context, variable: Variable): void {
  variable.used = true
  if (variable.role === 'global') return
  let user: Procedure | undefined = context.procedure
  while (user && user !== variable.owner) {
    // A lambda carries its own captures; the methods of an anonymous class share the object's.
    const holder: Procedure | ClassType | undefined = user.role === 'lambda' ? user : user.owner
    if (!holder?.enclosing || (holder !== user && !user.receiver)) {
      error(context, variable.span, `'${variable.name}' is a local variable, and is used where it cannot be captured`)
      return
    }
    if (!holder.captures.includes(variable)) {
      spend(context, user.span, COSTS.capture)
      holder.captures.push(variable)
    }
    // The object holds what its class captures, so code that uses a captured variable needs the object.
    if (holder !== user) user.receiver!.used = true
    variable.captured = true
    user = holder.enclosing
  }
}
