/** Globals and static fields, which can be used before the checker reaches their declarations. */
import type { Span } from '../../../source/source.js'
import type { Name, StatementOf } from '../../syntax/tree.js'
import { checkUnwrap } from '../data/conditions.js'
import { isConstant, newVariable } from '../model/build.js'
import type { FieldSyntax } from '../model/classes.js'
import type { Expression, Statement, Variable } from '../model/program.js'
import { ERROR } from '../model/types.js'
import { advice, error } from '../report.js'
import type { Checker, Context, VariableSymbol } from '../state.js'
import { checkDestructure, initializeVariable } from '../statements/variables.js'
import { resolveType } from './types.js'

export interface PreparedGlobal {
  symbols: VariableSymbol[]
  /** Checks the declaration, once, and gives what runs it. */
  statements: () => Statement[]
}

function once<Result>(compute: () => Result): () => Result {
  let box: { result: Result } | undefined
  return () => (box ??= { result: compute() }).result
}

function newGlobal(context: Context, name: Name, isConst: boolean, documentation?: string): Variable {
  return newVariable(context.checker.entry, name.text, name, ERROR, { role: 'global', isConst, documentation })
}

export function prepareGlobal(context: Context, { declaration, declarator }: FieldSyntax): PreparedGlobal {
  const variable = newGlobal(context, declarator.name, declaration.isConst, declaration.documentation)
  const declaredType = once(() => declaration.type && (variable.type = resolveType(context, declaration.type)))
  const statements = once(() => initializeVariable(context, variable, declaredType(), declarator.value))
  const resolve = declaration.type && !declaration.isConst ? declaredType : statements
  const symbol: VariableSymbol = { kind: 'variable', variable, visibility: declaration.visibility, resolve }
  return { symbols: [symbol], statements: () => (resolveVariable(context, symbol, declarator.name), statements()) }
}

/** Globals whose types are known only once the whole statement has been checked. */
export function prepareGlobalResults(
  context: Context,
  statement: StatementOf<'destructure' | 'unwrap'>,
): PreparedGlobal {
  const variables = (statement.kind === 'unwrap' ? [statement] : statement.bindings).map(({ name }) =>
    newGlobal(context, name, statement.isConst),
  )
  const symbols = variables.map((variable): VariableSymbol => ({ kind: 'variable', variable }))
  const statements = once(() => {
    for (const symbol of symbols) Object.assign(symbol, { resolve: undefined, resolving: true })
    const result =
      statement.kind === 'unwrap'
        ? checkUnwrap(context, statement, variables[0])
        : checkDestructure(context, statement, variables)
    for (const symbol of symbols) symbol.resolving = false
    return result
  })
  for (const symbol of symbols) symbol.resolve = statements
  return { symbols, statements }
}

/** For a global that has no place among the top-level statements: it is set up first, if it is used at all. */
export function startsWithProgram(checker: Checker, { symbols: [symbol], statements }: PreparedGlobal): VariableSymbol {
  const resolve = symbol.resolve!
  symbol.resolve = () => {
    resolve()
    checker.tasks.push(() => checker.startup.push(...statements()))
  }
  return symbol
}

export function resolveVariable(context: Context, symbol: VariableSymbol, use: Span): Variable {
  const { variable, resolve } = symbol
  if (resolve) {
    Object.assign(symbol, { resolve: undefined, resolving: true })
    resolve()
    symbol.resolving = false
  } else if (symbol.resolving) {
    const { procedure, checker } = context
    const isDirect =
      procedure === variable.owner || checker.statics.some(({ initializer }) => initializer === procedure)
    const details = isDirect ? {} : advice('declare it with its type')
    if (isDirect || variable.type === ERROR)
      error(context, use, `'${variable.name}' is defined in terms of itself`, details)
  }
  return variable
}

/** Whether a declaration gives the same value wherever it runs, with no effect. */
export function isLiteralDeclaration(statement: Statement): boolean {
  const isLiteral = (value: Expression): boolean =>
    isConstant(value) ||
    (value.kind === 'array' && value.elements.every(isLiteral) && (!value.filler || isLiteral(value.filler)))
  return statement.kind === 'declare' && isLiteral(statement.value)
}
