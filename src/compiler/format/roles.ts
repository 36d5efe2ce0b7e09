/** What the tree knows about tokens that look alike: which `{` is a block, which `*` multiplies, and so on. */
import type { Span } from '../../source/source.js'
import { PRECEDENCE } from '../syntax/expressions.js'
import type { Expression, ExpressionOf, Parameter, Statement } from '../syntax/tree.js'
import { walk, type Node } from '../syntax/walk.js'

/** An expression that may break between its operands, at all of `breaks` or at none. */
export interface Chain {
  end: number
  /** The start of a token to break before, or for a chain of calls the end of a token to break after. */
  breaks: Set<number>
  isCalls: boolean
  /** In a header, so it is indented further than the body below it. */
  inHeader: boolean
}

/** Tokens are known by their offsets: where they start, unless a field says otherwise. */
export interface Roles {
  /** Of statements, members and cases. */
  itemStarts: Set<number>
  /** By the end of the `}`. A `{` that is not here opens a literal. */
  braces: Map<number, 'block' | 'lambda' | 'cases' | 'enum'>
  /** For an enum with methods, by the end of its `}`: where the first method starts. */
  firstMethods: Map<number, number>
  /** Brackets that hold one thing, or a few, and never break by themselves. */
  unbreakable: Set<number>
  /** A `(` that does not belong to what is before it. */
  operandStarts: Set<number>
  /** The ends of the values that `with (…)` follows. */
  withObjects: Set<number>
  /** Words that a space follows, even before a `(` or a `...`. */
  spacedAfter: Set<number>
  /** The ends of each `?` that makes a type optional. */
  optionalEnds: Set<number>
  /** The ends of the values that the cases of a `switch` give. A comma after one is left out. */
  caseValueEnds: Set<number>
  /** What follows the `...` of a `yield`. */
  spreadValues: Set<number>
  prefixes: Set<number>
  infixes: Set<number>
  /** A `:` between these has a space before it: the end of the token before it, or the start of the one after. */
  colonsAfter: Set<number>
  colonsBefore: Set<number>
  /** The ends of the tokens that a `;` of a `for` follows. */
  clauseEnds: Set<number>
  /** From the start to the end of text that is copied as it is. */
  verbatim: Map<number, number>
  /** From the start of a name such as `operator+` to its end. */
  operatorNames: Map<number, number>
  /** Outermost first. */
  chains: Map<number, Chain[]>
}

const CALLS_IN_A_CHAIN = 3

export function findRoles(statements: Statement[]): Roles {
  const roles: Roles = {
    itemStarts: new Set(statements.map(({ start }) => start)),
    braces: new Map(),
    firstMethods: new Map(),
    unbreakable: new Set(),
    operandStarts: new Set(),
    withObjects: new Set(),
    spacedAfter: new Set(),
    optionalEnds: new Set(),
    caseValueEnds: new Set(),
    spreadValues: new Set(),
    prefixes: new Set(),
    infixes: new Set(),
    colonsAfter: new Set(),
    colonsBefore: new Set(),
    clauseEnds: new Set(),
    verbatim: new Map(),
    operatorNames: new Map(),
    chains: new Map(),
  }
  const seen: Seen = { links: new Set(), headers: new Set(), caseBodies: new Set() }
  walk(statements, (node) => {
    markStatement(roles, seen, node)
    markExpression(roles, seen, node)
    return node.kind !== 'string'
  })
  return roles
}

/** What an outer node has found out about those inside it. */
interface Seen {
  links: Set<Node>
  headers: Set<Node | undefined>
  caseBodies: Set<Node>
}

function markItems(roles: Roles, items: Span[]): void {
  for (const { start } of items) roles.itemStarts.add(start)
}

/** `Reflect.parameters` and `--help` show a default's text, so changing it would change what programs print. */
function markDefaults(roles: Roles, parameters: Parameter[]): void {
  for (const { default: value } of parameters) if (value) roles.verbatim.set(value.start, value.end)
}

function markStatement(roles: Roles, seen: Seen, node: Node): void {
  switch (node.kind) {
    case 'block':
      markItems(roles, node.statements)
      if (!seen.caseBodies.has(node) && !roles.braces.has(node.end)) roles.braces.set(node.end, 'block')
      break
    case 'class':
      markItems(roles, node.members)
      roles.braces.set(node.end, 'block')
      if (node.base) roles.colonsBefore.add(node.base.start)
      break
    case 'enum':
      roles.braces.set(node.end, 'enum')
      markItems(roles, node.methods)
      if (node.methods.length > 0) roles.firstMethods.set(node.end, node.methods[0].start)
      for (const { parameters = [] } of node.members) markDefaults(roles, parameters)
      break
    case 'switch':
      markItems(roles, node.cases)
      for (const { body } of node.cases) seen.caseBodies.add(body)
      roles.braces.set(node.end, 'cases')
      break
    case 'switchValue':
      markItems(roles, [...node.cases, ...node.cases.map(({ value }) => value)])
      roles.braces.set(node.end, 'cases')
      for (const { value } of node.cases) roles.caseValueEnds.add(value.end)
      break
    case 'yield':
      roles.spacedAfter.add(node.start)
      if (node.all) roles.spreadValues.add(node.value.start)
      break
    case 'optional':
      roles.optionalEnds.add(node.end)
      break
    case 'procedure':
      if (node.role === 'operator') roles.operatorNames.set(node.name.start, node.name.end)
      if (node.delegation) roles.colonsBefore.add(node.delegation.start)
      markDefaults(roles, node.parameters)
      break
    case 'if':
      for (const { condition } of node.branches) seen.headers.add(condition)
      break
    case 'while':
      if (node.testFirst) seen.headers.add(node.condition)
      break
    case 'for':
      roles.clauseEnds.add(node.initial?.end ?? node.start + 'for'.length)
      if (node.condition) roles.clauseEnds.add(node.condition.end)
      seen.headers.add(node.condition)
      break
    case 'range':
      roles.colonsAfter.add(node.variable.end)
      break
    case 'foreach':
      roles.colonsAfter.add(node.variables.at(-1)!.end)
      seen.headers.add(node.collection)
      break
    case 'destructure':
      roles.spacedAfter.add(node.start)
      break
    case 'update':
      if (node.start < node.target.start) roles.prefixes.add(node.start)
      break
    default:
  }
}

function markExpression(roles: Roles, seen: Seen, node: Node): void {
  const addChain = (breaks: number[], isCalls = false): void => {
    const chain = { end: node.end, breaks: new Set(breaks), isCalls, inHeader: seen.headers.has(node) }
    roles.chains.set(node.start, [...(roles.chains.get(node.start) ?? []), chain])
  }
  switch (node.kind) {
    case 'string':
      if (!roles.verbatim.has(node.start)) roles.verbatim.set(node.start, node.end)
      break
    case 'group':
    case 'cast':
      roles.unbreakable.add(node.start)
      roles.operandStarts.add(node.start)
      break
    case 'results':
      roles.operandStarts.add(node.start)
      break
    case 'lambda':
      roles.operandStarts.add(node.start)
      roles.unbreakable.add(node.start)
      if (node.body.kind === 'block') roles.braces.set(node.end, 'lambda')
      break
    case 'anonymous':
      markItems(roles, node.members)
      roles.braces.set(node.end, 'lambda')
      break
    case 'with':
      roles.withObjects.add(node.object.end)
      break
    case 'spread':
      roles.prefixes.add(node.start)
      break
    case 'unary':
      if (!/^\w/.test(node.operator)) roles.prefixes.add(node.start)
      break
    case 'binary':
      roles.infixes.add(node.operatorSpan.start)
      if (!seen.links.has(node)) addChain(operandStarts(node, seen.links))
      break
    case 'conditional':
      roles.colonsAfter.add(node.ifTrue.end)
      if (!seen.links.has(node)) addChain(branchStarts(node, seen.links))
      break
    case 'call': {
      const ends = seen.links.has(node) ? [] : receiverEnds(node, seen.links)
      if (ends.length >= CALLS_IN_A_CHAIN) addChain(ends, true)
      break
    }
    default:
  }
}

function operandStarts(chain: ExpressionOf<'binary'>, links: Set<Node>): number[] {
  const level = PRECEDENCE.get(chain.operator)
  const starts: number[] = []
  let node: Expression = chain
  for (; node.kind === 'binary' && PRECEDENCE.get(node.operator) === level; node = node.left) {
    links.add(node)
    starts.push(node.right.start)
  }
  return starts
}

/** One choice breaks before both values. A ladder of them breaks before each condition. */
function branchStarts(chain: ExpressionOf<'conditional'>, links: Set<Node>): number[] {
  const starts: number[] = []
  for (let node: Expression = chain; node.kind === 'conditional'; node = node.ifFalse) {
    links.add(node)
    starts.push(node.ifFalse.start)
  }
  return starts.length > 1 ? starts : [chain.ifTrue.start, ...starts]
}

function receiverEnds(chain: ExpressionOf<'call'>, links: Set<Node>): number[] {
  const ends: number[] = []
  for (let node: Expression = chain; node.kind === 'call' && node.callee.kind === 'member'; node = node.callee.object) {
    links.add(node)
    ends.push(node.callee.object.end)
  }
  return ends
}
