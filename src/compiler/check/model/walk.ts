/** Visiting the checked program. */
import type { BoundArguments, Expression, Statement, Variable } from './program.js'

export type Node = Expression | Statement

export const nodesOfArguments = ({ steps }: BoundArguments): Node[] =>
  steps.flatMap((step): Node[] => {
    if (step.kind === 'prepare') return [step.statement]
    return step.when ? [step.when, step.value] : [step.value]
  })

export function variablesDeclaredBy(statement: Statement): Variable[] {
  if (statement.kind === 'unpack') return statement.parts.map(({ variable }) => variable)
  return statement.kind === 'declare' ? [statement.variable] : []
}

const NO_NODES: Node[] = []

export function childrenOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case 'constant':
    case 'blank':
    case 'variable':
    case 'moved':
    case 'addressOf':
    case 'stillGood':
    case 'break':
    case 'continue':
      return NO_NODES
    case 'closure':
      return node.values ?? NO_NODES
    case 'field':
    case 'ownBox':
    case 'is':
      return [node.object]
    case 'index':
      return [node.object, node.index]
    case 'keyed':
      return [node.object, node.key]
    case 'part':
      return [node.object, node.found, ...nodesOfArguments(node.arguments)]
    case 'dereference':
      return [node.pointer]
    case 'call':
      return [node.receiver, ...nodesOfArguments(node.arguments)]
    case 'callValue':
      return [node.callee, ...nodesOfArguments(node.arguments)]
    case 'construct':
      return nodesOfArguments(node.arguments)
    case 'array':
      // A constant's elements are constants too, and there may be many.
      return node.constantOf ? NO_NODES : node.filler ? [node.filler] : node.elements
    case 'negate':
    case 'not':
    case 'convert':
    case 'retype':
    case 'observe':
    case 'downcast':
    case 'valid':
    case 'copy':
      return [node.operand]
    case 'arithmetic':
    case 'compare':
    case 'logical':
      return [node.left, node.right]
    case 'conditional':
      return [node.condition, node.ifTrue, node.ifFalse]
    case 'sequence':
      return [...node.statements, node.value]
    case 'block':
      return node.statements
    case 'new':
    case 'declare':
    case 'unpack':
    case 'evaluate':
    case 'give':
    case 'return':
    case 'yield':
    case 'throw':
    case 'delete':
      return [node.value]
    case 'assign':
      return [...node.targets, ...node.prelude, ...node.values]
    case 'update':
      return [node.target, node.operand, node.result]
    case 'pin':
      return [node.array]
    case 'if':
      return [...node.branches.flatMap(({ condition, body }) => [condition, body]), node.otherwise]
    case 'loop':
      return [node.condition, node.body, node.step]
    case 'range':
      return [node.from, node.to, node.body]
    case 'unrolled':
    case 'outcome':
      return [node.body]
    case 'switch':
      return [node.subject, ...node.cases.flatMap(({ tests, body }) => [...tests, body]), node.otherwise]
    case 'try':
      return [node.body, ...node.catches.map(({ body }) => body)]
  }
}

/** Visits a node and all that is in it, each parent before its children. */
export function forEachNode(node: Node | undefined, visit: (node: Node) => void): void {
  if (!node) return
  visit(node)
  for (const child of childrenOf(node)) forEachNode(child, visit)
}

export function nodesIn(root: Node | undefined): Node[] {
  const nodes: Node[] = []
  forEachNode(root, (node) => nodes.push(node))
  return nodes
}
