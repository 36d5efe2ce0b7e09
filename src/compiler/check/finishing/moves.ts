/**
 * A value with a `release` leaves its variable when it is returned or forwarded. A later use is an error if every way
 * to it passes the move. If only some do, it gets a warning here, and an error at run time when one of those is taken.
 */
import type { Span } from '../../../source/source.js'
import { moved } from '../model/build.js'
import type { Expression, JumpTarget, StatementOf, Variable } from '../model/program.js'
import { childrenOf, type Node } from '../model/walk.js'
import { advice, error, warning } from '../report.js'
import type { Checker, Context } from '../state.js'
import { canComplete } from '../statements/flow.js'

export function moveOutOf(context: Context, variable: Variable, span: Span): Expression {
  context.checker.movers.set(context.procedure, context)
  return { ...moved(variable), span }
}

/** The variables that have been moved out, each with whether that is certain. Absent where control cannot get. */
type Moved = ReadonlyMap<Variable, boolean> | undefined

interface Flow {
  /** Each use after a move, and whether the move is certain. */
  misuses: Map<Node, { variable: Variable; isCertain: boolean; call?: Span }>
  jumps: Record<'break' | 'continue', Map<JumpTarget, Moved>>
  /** The forwarded arguments that have been moved out so far. The moves of a `return` come after all that can throw. */
  handedOver: Variable[]
  call?: Span
}

function join(first: Moved, second: Moved): Moved {
  if (!first || !second || first === second) return first ?? second
  const variables = [...first.keys(), ...second.keys()]
  return new Map(variables.map((each) => [each, first.get(each) === true && second.get(each) === true]))
}

function use(flow: Flow, node: Node, variable: Variable, before: NonNullable<Moved>): void {
  if (!before.has(variable)) return
  const isCertain = before.get(variable)! && node.kind !== 'closure'
  if (!flow.misuses.get(node)?.isCertain) flow.misuses.set(node, { variable, isCertain, call: flow.call })
}

function takeJumps(flow: Flow, kind: 'break' | 'continue', target: JumpTarget): Moved {
  const state = flow.jumps[kind].get(target)
  flow.jumps[kind].delete(target)
  return state
}

function hasSecondRound(loop: StatementOf<'loop' | 'range' | 'unrolled'>): boolean | undefined {
  if (loop.kind === 'unrolled') return loop.values.length > 1
  if (loop.kind === 'loop') return loop.condition ? undefined : true
  const { from, to, step, inclusive } = loop
  if (from.kind !== 'constant' || to.kind !== 'constant') return undefined
  const room = (BigInt(to.value) - BigInt(from.value) - step) * step
  return inclusive ? room >= 0n : room > 0n
}

function followLoop(flow: Flow, loop: StatementOf<'loop' | 'range' | 'unrolled'>, before: Moved): Moved {
  const { target, body } = loop
  const { condition, step, testFirst } = loop.kind === 'loop' ? loop : ({} as Partial<StatementOf<'loop'>>)
  const round = (state: Moved): Moved => {
    const afterBody = join(follow(flow, body, state), takeJumps(flow, 'continue', target))
    return followAll(flow, [step, condition], afterBody)
  }
  const start = followAll(flow, loop.kind === 'range' ? [loop.from, loop.to] : testFirst ? [condition] : [], before)
  let end = round(start)
  const repeats = hasSecondRound(loop)
  // A round that moves nothing new is like the next, which keeps nested loops from taking exponential time.
  if (end && end.size > start!.size && repeats !== false) end = join(end, round(repeats ? end : join(start, end)))
  const isEndless = loop.kind === 'loop' && !condition
  return join(takeJumps(flow, 'break', target), isEndless ? undefined : join(start, end))
}

function followAll(flow: Flow, nodes: readonly (Node | undefined)[], before: Moved): Moved {
  return nodes.reduce((state, node) => follow(flow, node, state), before)
}

function follow(flow: Flow, node: Node | undefined, before: Moved): Moved {
  if (!node || !before) return before
  switch (node.kind) {
    case 'variable':
    case 'addressOf':
      use(flow, node, node.variable, before)
      return before
    case 'moved':
      if (node.variable.role === 'hidden') return before
      use(flow, node, node.variable, before)
      if (node.variable.name === '') flow.handedOver.push(node.variable)
      return new Map(before).set(node.variable, true)
    case 'closure':
      for (const variable of node.procedure.captures) use(flow, node, variable, before)
      return followAll(flow, childrenOf(node), before)
    case 'call':
    case 'callValue':
    case 'construct': {
      const outer = flow.call
      if (!node.span.file.library) flow.call = node.span
      const after = followAll(flow, childrenOf(node), before)
      flow.call = outer
      return after
    }
    case 'logical': {
      const afterLeft = follow(flow, node.left, before)
      return join(afterLeft, follow(flow, node.right, afterLeft))
    }
    case 'conditional': {
      const tested = follow(flow, node.condition, before)
      return join(follow(flow, node.ifTrue, tested), follow(flow, node.ifFalse, tested))
    }
    case 'if': {
      let [tested, after]: Moved[] = [before, undefined]
      for (const { condition, body } of node.branches) {
        tested = follow(flow, condition, tested)
        after = join(after, follow(flow, body, tested))
      }
      return join(after, follow(flow, node.otherwise, tested))
    }
    case 'switch': {
      let after = node.otherwise || !node.exhaustive ? follow(flow, node.otherwise, before) : undefined
      for (const { body } of node.cases) after = join(after, follow(flow, body, before))
      return join(after, takeJumps(flow, 'break', node.target))
    }
    case 'loop':
    case 'range':
    case 'unrolled':
      return followLoop(flow, node, before)
    case 'try': {
      const earlier = flow.handedOver.length
      let after = follow(flow, node.body, before)
      const thrown = new Map([...flow.handedOver.slice(earlier).map((each) => [each, false] as const), ...before])
      for (const { body } of node.catches) after = join(after, follow(flow, body, thrown))
      return after
    }
    case 'break':
    case 'continue':
      flow.jumps[node.kind].set(node.target, join(flow.jumps[node.kind].get(node.target), before))
      return undefined
    case 'outcome':
      follow(flow, node.body, before)
      return takeJumps(flow, 'break', node.target)
    case 'give':
      flow.jumps.break.set(node.target, join(flow.jumps.break.get(node.target), follow(flow, node.value, before)))
      return undefined
    case 'return':
    case 'throw':
    case 'evaluate': {
      const after = follow(flow, node.value, before)
      return canComplete(node) ? after : undefined
    }
    default:
      return followAll(flow, childrenOf(node), before)
  }
}

export function checkMoves({ movers }: Checker): void {
  for (const [{ body }, context] of movers) {
    const flow: Flow = { misuses: new Map(), jumps: { break: new Map(), continue: new Map() }, handedOver: [] }
    follow(flow, body, new Map())
    for (const [node, { variable, isCertain, call }] of flow.misuses) {
      const { name, type, span } = variable
      const subject = name ? `'${name}' is used after it` : 'this argument is forwarded again after it'
      const message = `${subject} ${isCertain ? 'has' : 'may have'} been moved: ${type.name} has a 'release', so it is not copied`
      const notes = call && !name ? [{ message: 'it is forwarded here', span: call }] : []
      const help = advice(name ? "write 'copy' before it" : "take it by reference, or hold it by '@'")
      ;(isCertain ? error : warning)(context, name ? node.span : span, message, { ...help, notes })
    }
  }
}
