/** Checking a statement: one case for each kind, handed to the file that knows it. */
import type { Block, Statement as Node, StatementOf as NodeOf } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { bindsNames, checkBindingIf, checkLocalUnwrap } from '../data/conditions.js'
import { checkOptionalChange } from '../data/optional-operators.js'
import { checkYield } from '../declarations/generators.js'
import { checkAssign, checkExpressionStatement, checkUpdate } from './assignments.js'
import { checkCondition } from '../expressions/expression.js'
import { block } from '../model/build.js'
import type { Statement } from '../model/program.js'
import { ERROR } from '../model/types.js'
import { advice, error, invalid } from '../report.js'
import { childScope, type Context } from '../state.js'
import { checkForeach } from './foreach.js'
import { checkDelete, checkJump, checkReturn, checkThrow, checkTry } from './jumps.js'
import { checkLabelled } from './labels.js'
import { checkLoop, checkRange } from './loops.js'
import { checkSwitch } from './switch.js'
import { checkAlias, checkLocalResults, checkLocals } from './variables.js'

export const innerContext = (context: Context): Context => ({ ...context, scope: childScope(context.scope) })

/** Checks a block's statements in the scope that the context already has. */
export function checkStatements(context: Context, node: Block): Statement[] {
  if (!node.file.library) context.checker.index?.scopes.push({ span: node, context })
  return node.statements.flatMap((statement) => checkStatement(context, statement))
}

export const checkBlock = (context: Context, node: Block): Statement =>
  block(checkStatements(innerContext(context), node), node)

export function checkStatement(context: Context, node: Node): Statement | Statement[] {
  spend(context, node, COSTS.node)
  switch (node.kind) {
    case 'block':
      return checkBlock(context, node)
    case 'variables':
      return checkLocals(context, node)
    case 'alias':
      return checkAlias(context, node)
    case 'destructure':
      return checkLocalResults(context, node)
    case 'assign':
      return checkOptionalChange(context, node) ?? checkAssign(context, node)
    case 'update':
      return checkOptionalChange(context, node) ?? checkUpdate(context, node)
    case 'expression':
      return checkExpressionStatement(context, node.value)
    case 'if':
      return (node.branches.some(({ condition }) => bindsNames(condition)) ? checkBindingIf : checkIf)(context, node)
    case 'while':
    case 'forever':
    case 'for':
      return checkLoop(context, node)
    case 'range':
      return checkRange(context, node)
    case 'foreach':
      return checkForeach(context, node)
    case 'switch':
      return checkSwitch(context, node)
    case 'break':
    case 'continue':
      return checkJump(context, node)
    case 'labelled':
      return checkLabelled(context, node)
    case 'return':
      return checkReturn(context, node)
    case 'yield':
      return checkYield(context, node)
    case 'throw':
      return checkThrow(context, node.value, node)
    case 'delete':
      return checkDelete(context, node.value, node)
    case 'try':
      return checkTry(context, node)
    case 'unwrap':
      return checkLocalUnwrap(context, node)

    case 'import':
      error(context, node, "'import' can only be used at the top level")
      return []
    case 'procedure':
    case 'class':
    case 'enum':
    case 'using':
      error(
        context,
        node.name,
        `'${node.name.text}' must be declared at the top level`,
        node.kind === 'procedure' ? advice('inside a block, use a lambda') : {},
      )
      context.scope.symbols.set(
        node.name.text,
        node.kind === 'procedure' ? { kind: 'constant', value: invalid(node) } : { kind: 'type', resolve: () => ERROR },
      )
      return []
  }
}

function checkIf(context: Context, node: NodeOf<'if'>): Statement {
  const branches = []
  for (const { condition: written, body } of node.branches) {
    const condition = checkCondition(context, written)
    // The library chooses code by its pattern arguments, and what it does not choose may not suit them.
    const known = node.file.library && condition.kind === 'constant' ? condition.value : undefined
    if (known === 1n) return { kind: 'if', branches, otherwise: checkBlock(context, body), span: node }
    if (known === undefined) branches.push({ condition, body: checkBlock(context, body) })
  }
  return { kind: 'if', branches, otherwise: node.otherwise && checkBlock(context, node.otherwise), span: node }
}
