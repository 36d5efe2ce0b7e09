/** Turns top-level declarations, the program's and the library's, into names. */
import { findInLibrary } from '../../syntax/library.js'
import type { Declaration, ProcedureDeclaration } from '../../syntax/tree.js'
import { asClassDeclaration, hasData } from '../data/enums.js'
import type { ClassType } from '../model/classes.js'
import type { Type } from '../model/types.js'
import { define } from '../scope.js'
import { contextOf, type Callable, type Checker, type Context, type NamedThing } from '../state.js'
import { aliasSymbol } from './aliases.js'
import { hasAttribute } from './attributes.js'
import { resolveEnum } from './enums.js'
import { startsWithProgram, prepareGlobal } from './globals.js'

export function newCallable(context: Context, declaration: ProcedureDeclaration, owner?: ClassType): Callable {
  const { scope, instantiation } = context
  const name = owner && declaration.role === 'init' ? owner.name : declaration.name.text
  return {
    name,
    span: declaration.name,
    declaration,
    scope,
    owner,
    visibility: declaration.visibility,
    instantiation,
    instances: new Map(),
  }
}

/** Declares a procedure, a class or an enum. Nothing in it is looked at until it is used or checked. */
export function declareName(context: Context, declaration: Exclude<Declaration, { kind: 'variables' }>): NamedThing {
  let symbol: NamedThing
  if (declaration.kind === 'procedure') {
    symbol = { kind: 'procedures', callables: [newCallable(context, declaration)] }
  } else if (declaration.kind === 'class') {
    symbol = { kind: 'class', template: { declaration, scope: context.scope, instances: new Map() } }
  } else if (declaration.kind === 'using') {
    symbol = aliasSymbol(context, declaration)
  } else if (hasData(declaration)) {
    const asClass = asClassDeclaration(context, declaration)
    symbol = { kind: 'class', template: { declaration: asClass, scope: context.scope, instances: new Map() } }
  } else {
    let type: Type | undefined
    const resolve = (): Type => type ?? resolveEnum(context, declaration, (made) => (type = made))
    symbol = { kind: 'type', span: declaration.name, resolve }
  }
  define(context, declaration.name, symbol)
  return symbol
}

const libraryContext = (checker: Checker): Context => contextOf(checker, { scope: checker.library })

export function librarySymbol(checker: Checker, name: string, visibility: 'all' | 'public'): NamedThing | undefined {
  const declarations = findInLibrary(name).filter((declaration) => !hasAttribute(declaration, 'method'))
  if (!declarations.some((declaration) => visibility === 'all' || declaration.visibility === 'public')) return undefined
  if (!checker.library.symbols.has(name)) {
    const context = libraryContext(checker)
    for (const declaration of declarations) {
      if (declaration.kind !== 'variables') declareName(context, declaration)
      else {
        const declarator = declaration.declarators.find((each) => each.name.text === name)!
        checker.library.symbols.set(
          name,
          startsWithProgram(checker, prepareGlobal(context, { declaration, declarator })),
        )
      }
    }
  }
  const symbol = checker.library.symbols.get(name)
  if (symbol?.kind !== 'procedures' || visibility === 'all') return symbol
  return { kind: 'procedures', callables: symbol.callables.filter((callable) => callable.visibility === 'public') }
}

/** The library's `#method` procedures of that name, whatever type they are for. */
export function libraryMethods(checker: Checker, name: string): Callable[] {
  // No name can start with a dot, so these cannot be reached as plain procedures.
  const key = `.${name}`
  let symbol = checker.library.symbols.get(key)
  if (symbol?.kind !== 'procedures') {
    const callables = findInLibrary(name).flatMap((declaration) =>
      declaration.kind === 'procedure' && hasAttribute(declaration, 'method')
        ? [newCallable(libraryContext(checker), declaration)]
        : [],
    )
    symbol = { kind: 'procedures', callables }
    checker.library.symbols.set(key, symbol)
  }
  return symbol.callables
}

export function libraryProcedures(checker: Checker, name: string): Callable[] {
  const symbol = librarySymbol(checker, name, 'all')
  const callables = symbol?.kind === 'procedures' ? symbol.callables : libraryMethods(checker, name)
  if (callables.length === 0) throw new Error(`the library has no procedure '${name}'`)
  return callables
}
