/** Static fields. Each is set once: at its class's place in the file, or at its first use if that comes sooner. */
import type { Span } from '../../../source/source.js'
import { block, evaluate, isPlace, newProcedure, sequence } from '../model/build.js'
import type { ClassType, FieldSyntax } from '../model/classes.js'
import type { Expression, Procedure, Statement, StatementOf, Variable } from '../model/program.js'
import { pointerTo } from '../model/types.js'
import { canRepeat } from '../expressions/pointers.js'
import type { Checker } from '../state.js'
import { insideProcedure } from './bodies.js'
import { isLiteralDeclaration, prepareGlobal, resolveVariable } from './globals.js'

export interface StaticField {
  variable: Variable
  /** Computes the first value. It has a body only if the field has been checked, and its value is no literal. */
  initializer: Procedure
  /** Where its class is declared. Absent for an anonymous class, whose expression counts as a use. */
  place?: Statement
}

const places = new WeakMap<Span, Statement>()

/** Stands among the top-level statements where the class or the enum with this name is declared. */
export function placeOf(name: Span): Statement {
  if (!places.has(name)) places.set(name, block([], name))
  return places.get(name)!
}

export function addStatic(checker: Checker, owner: ClassType, syntax: FieldSyntax, place?: Statement): void {
  const { name } = syntax.declarator
  const initializer = newProcedure(`${owner.name}.${name.text}`, name, owner.scope, {
    role: 'initial',
    owner,
    instantiation: owner.instantiation,
  })
  const context = insideProcedure(checker, initializer)
  const { symbols, statements } = prepareGlobal(context, syntax)
  const [symbol] = symbols
  const { variable, resolve } = symbol
  owner.statics.set(name.text, symbol)
  checker.statics.push({ variable, initializer, place })

  const finish = (): void => {
    const [declaration] = statements() as StatementOf<'declare'>[]
    if (!declaration) return
    if (isLiteralDeclaration(declaration)) return void checker.startup.push(declaration)
    initializer.result = variable.type
    initializer.body = { kind: 'return', value: declaration.value, span: declaration.span }
    checker.procedures.push(initializer)
  }
  symbol.resolve = () => {
    resolve!()
    checker.tasks.push(finish)
  }
  // In a pattern and in the library a static field is checked only if it is used, as a method is.
  if (!owner.pattern && !name.file.library) checker.tasks.push(() => resolveVariable(context, symbol, name))
}

/** A pointer to a static field, given once the statements have run. */
export function addressAfter(statements: Statement[], variable: Variable, { span }: Expression): Expression {
  return sequence(statements, { kind: 'addressOf', type: pointerTo('observer', variable.type), variable, span }, span)
}

/** A use of a static field that runs the statements first. Going through a pointer keeps it a place. */
export function useAfter(statements: Statement[], use: Expression): Expression {
  if (use.kind !== 'variable' || statements.length === 0) return sequence(statements, use, use.span)
  const { variable, type, span } = use
  const pointer = addressAfter(statements, variable, use)
  return { kind: 'dereference', type, pointer, span, constantOf: variable.isConst ? variable : undefined }
}

/** The object before a static member's name is evaluated, though nothing is read from it, so it may be null. */
export function evaluateUnused(object: Expression): Statement[] {
  while (object.kind === 'dereference') object = object.pointer
  return isPlace(object) && canRepeat(object) ? [] : [evaluate(object)]
}
