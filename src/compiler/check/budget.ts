/**
 * The budget for the whole program. Unrolling, instances, defaults and constants each have a limit, but they multiply,
 * so a few lines could still ask for more code than the compiler has memory for. Whatever makes code pays here first.
 */
import type { Span } from '../../source/source.js'
import type { ParsedFile } from '../syntax/tree.js'
import type { Expression } from './model/program.js'
import { advice, error } from './report.js'
import type { Context } from './state.js'

export interface Budget {
  limit: number
  /** What the length of the source adds to the limit. */
  written: number
  spent: number
  /** The number of values in each constant array, with those of the arrays in it. */
  sizes: WeakMap<Expression[], number>
}

/** In parts, of which a name or an operator is one. They follow the memory that each takes in the later stages. */
export const COSTS = {
  node: 1,
  call: 4,
  field: 2,
  member: 2,
  parameter: 2,
  /** A default gets all the arguments before it. */
  handedToDefault: 1 / 8,
  capture: 4,
  declaration: 16,
  caseValue: 1 / 2,
  constantElement: 1 / 4,
  constantByte: 1 / 64,
} as const

/** Code that is written out is no expansion, so each token brings about as much as ordinary code spends. */
const PARTS_PER_TOKEN = 4

export function allowFor(budget: Budget, { tokenCount, file }: ParsedFile): void {
  budget.written += tokenCount * PARTS_PER_TOKEN + file.text.length * COSTS.constantByte
}

export const describeExcess = ({ limit }: Pick<Budget, 'limit'>): string =>
  `this program expands to too much code: the limit is ${limit} parts more than is written`

/** Ends the checking, because going on is what would take the memory. */
export class OverBudget extends Error {
  context: Context
  span: Span

  constructor(context: Context, span: Span) {
    super(describeExcess(context.checker.budget))
    this.context = context
    this.span = span
  }
}

export function reportOverBudget({ context, span, message }: OverBudget): void {
  const { checker } = context
  let use = context.instantiation
  for (; span.file.library && use; use = use.parent) span = use.span
  const help = advice("'#unroll', instances of patterns, forwarding, defaults and constants all make code")
  // No other mistake on the line may stand in for this one, since the rest of the program is unchecked.
  checker.doubtfulLines.clear()
  error({ ...context, instantiation: undefined }, span.file.library ? checker.entry.span : span, message, help)
}

export function spend(context: Context, span: Span, parts: number): void {
  // The library's plain code is written out too, and there is only so much of it.
  if (span.file.library && !context.instantiation) return
  const { budget } = context.checker
  budget.spent += parts * (context.unrolled || 1)
  if (budget.spent > budget.limit + budget.written) throw new OverBudget(context, span)
}

/** The copies of an unrolled body share their constants. */
const spendOnce = (context: Context, span: Span, parts: number): void => spend({ ...context, unrolled: 1 }, span, parts)

export function spendOnText(context: Context, value: Expression, span: Span): void {
  if (value.kind === 'constant' && typeof value.value === 'string')
    spendOnce(context, span, value.value.length * COSTS.constantByte)
}

/** `const b := {a, a}` is twice as large as `a`, however short it is to write. */
export function spendOnNestedConstants(context: Context, elements: Expression[], span: Span): void {
  const { sizes } = context.checker.budget
  let [size, repeated] = [0, 0]
  for (const element of elements) {
    const inside = element.kind === 'array' ? (sizes.get(element.elements) ?? 0) : 0
    size += 1 + inside
    if (element.constantOf) repeated += inside
  }
  sizes.set(elements, size)
  if (repeated > 0) spendOnce(context, span, repeated * COSTS.constantElement)
}
