/** Which values the cases of a `switch` cover: none twice, and for some subjects all. */
import { variantsOf } from '../data/enums.js'
import { derivesFrom } from '../model/classes.js'
import { highestOf, isPointer, lowestOf, type Type } from '../model/types.js'
import { isDataEnum } from '../model/variants.js'
import { error, warning } from '../report.js'
import type { Context } from '../state.js'
import type { Label, RangeLabel } from './case-labels.js'

export const rangesIn = (labels: Label[]): (Label & RangeLabel)[] => labels.filter((label) => label.kind === 'range')

export const overlap = (a: RangeLabel, b: RangeLabel): boolean => a.low <= b.high && b.low <= a.high

const inOrder = <Range extends RangeLabel>(ranges: Range[]): Range[] =>
  ranges.toSorted((a, b) => (a.low < b.low ? -1 : a.low > b.low ? 1 : 0))

function reportDuplicate(context: Context, ...labels: Label[]): void {
  const [first, second] = labels.sort((a, b) => a.node.start - b.node.start)
  error(context, second.node, 'duplicate case: an earlier one already has this value', {
    notes: [{ message: 'the earlier case is here', span: first.node }],
  })
}

/** `certain` are the labels of the cases that have no guard. */
export function reportUnreachable(context: Context, certain: Label[], guarded: Label[]): void {
  const ranges = rangesIn(certain)
  let widest: (Label & RangeLabel) | undefined
  for (const label of inOrder(ranges)) {
    if (widest && label.low <= widest.high) reportDuplicate(context, widest, label)
    if (!widest || label.high > widest.high) widest = label
  }
  for (const label of rangesIn(guarded)) {
    const earlier = ranges.find(
      ({ low, high, node }) => node.start < label.node.start && low <= label.low && label.high <= high,
    )
    if (earlier) reportDuplicate(context, earlier, label)
  }
  const nulls = certain.filter(({ kind }) => kind === 'null')
  if (nulls.length > 1) reportDuplicate(context, nulls[0], nulls[1])
  const classes = certain.flatMap((label) =>
    label.kind === 'test' && label.type ? [{ ...label, type: label.type }] : [],
  )
  for (const label of context.instantiation ? [] : [...certain, ...guarded]) {
    const type = label.kind === 'test' && label.type
    const earlier = type && classes.find((each) => each.node.start < label.node.start && derivesFrom(type, each.type))
    if (earlier)
      warning(context, label.node, `this case is never reached: the one for ${earlier.type.name} comes first`)
  }
}

function membersOf({ checker }: Context, type: Type): [string, bigint][] | undefined {
  if (type.kind === 'bool') return ['false', 'true'].map((name, value) => [name, BigInt(value)])
  if (type.kind === 'enum') return [...type.members].map(([name, { value }]) => [name, value])
  return isDataEnum(type) ? variantsOf(checker, type).members.map(({ name, tag }) => [name, BigInt(tag)]) : undefined
}

/** The members that no label covers. For a type with too many values to name, nothing unless all are covered. */
export function missingFrom(context: Context, labels: Label[], type: Type): string[] | undefined {
  const ranges = rangesIn(labels)
  const members = membersOf(context, type)
  if (members) {
    const single = new Set(ranges.map(({ low }) => low))
    const isCovered = (value: bigint): boolean =>
      single.has(value) || ranges.some(({ low, high }) => BigInt(low) <= value && value <= BigInt(high))
    return members.flatMap(([name, value]) => (isCovered(value) ? [] : [name]))
  }
  if (type.kind === 'integer') {
    let next = lowestOf(type)
    for (const { low, high } of inOrder(ranges)) if (low === next) next = BigInt(high) + 1n
    return next > highestOf(type) ? [] : undefined
  }
  while (isPointer(type)) type = type.target
  return labels.some((label) => label.kind === 'test' && label.type && derivesFrom(type, label.type)) ? [] : undefined
}
