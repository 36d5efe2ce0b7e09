/** The breakpoints of a running program: which points they are on, and whether one that is reached stops it. */
import type { Expression } from '../compiler/syntax/tree.js'
import { realPathOnDisk } from '../files/disk.js'
import type { SourceFile } from '../source/source.js'
import type { Breakpoint, Channel } from './channel.js'
import { OutOfScope, parseExpression, type Evaluator } from './inspect/expressions.js'
import { summaryOf } from './inspect/text.js'
import { Unreadable, type Reader } from './inspect/values.js'
import type { Facts } from './instrument/records.js'

const LOGGED_ROOM = 10_000

export const realPathOf = (path: string): string => realPathOnDisk(path) ?? path

/** `5` is the fifth hit, `>= 5` that and all later ones, and `% 5` every fifth. */
export function parseHitCondition(text: string): (hits: number) => boolean {
  const [, operator, digits] = /^\s*(>=|>|%|==?|)\s*(\d+)\s*$/.exec(text) ?? []
  if (digits === undefined) throw new Unreadable("a hit count is written as '5', '>= 5', '> 5' or '% 5'")
  const count = Number(digits)
  if (operator === '%') return (hits) => hits % count === 0
  return (hits) => (operator === '>=' ? hits >= count : operator === '>' ? hits > count : hits === count)
}

interface Armed {
  breakpoint: Breakpoint
  condition: Expression | undefined
  counts: ((hits: number) => boolean) | undefined
  hits: number
  points: number[]
}

export class Breakpoints {
  private readonly byPath = new Map<string, Armed[]>()
  /** The numbers of the points that stop, by the real path of their file. */
  private readonly stops = new Map<string, number[]>()
  byPoint = new Map<number, Armed[]>()

  constructor(
    private readonly points: Facts['points'],
    private readonly channel: Channel,
  ) {
    const byFile = new Map<SourceFile, number[]>()
    for (const [number, point] of points.entries()) {
      if (!point?.stops) continue
      if (!byFile.has(point.file)) byFile.set(point.file, [])
      byFile.get(point.file)!.push(number)
    }
    for (const [{ path }, numbers] of byFile) this.stops.set(realPathOf(path), numbers)
  }

  /** Replaces those of one file. */
  set(path: string, breakpoints: Breakpoint[]): void {
    const armed = breakpoints.map((breakpoint) => ({
      breakpoint,
      condition: breakpoint.condition ? parseExpression(breakpoint.condition) : undefined,
      counts: breakpoint.hitCondition ? parseHitCondition(breakpoint.hitCondition) : undefined,
      hits: 0,
      points: this.pointsFor(path, breakpoint),
    }))
    this.byPath.set(path, armed)
    this.byPoint = new Map()
    for (const each of [...this.byPath.values()].flat())
      for (const number of each.points) this.byPoint.set(number, [...(this.byPoint.get(number) ?? []), each])
  }

  private pointsFor(path: string, { id, line, lastLine, condition }: Breakpoint): number[] {
    const lineOf = (number: number): number => this.points[number]!.line
    // A statement may have no code, as a `const` with a constant value has none.
    const later = (this.stops.get(path) ?? []).filter((number) => line <= lineOf(number) && lineOf(number) <= lastLine)
    const found = later.reduce((least, number) => Math.min(least, lineOf(number)), Infinity)
    if (later.length > 0 && found !== line) this.channel.report({ kind: 'moved', id, line: found })
    const all = later.filter((number) => lineOf(number) === found)
    // A line that only passes a lambda stops once. A condition may be about the lambda's parameters.
    const outer = all.filter((number) => this.points[number]!.procedure.source.role !== 'lambda')
    return outer.length > 0 && !condition ? outer : all
  }

  /** The breakpoints that stop the program at this point. Those with a message print it instead. */
  hitAt(point: number, evaluator: Evaluator, reader: Reader): number[] {
    return (this.byPoint.get(point) ?? []).flatMap((armed) => {
      const { breakpoint, counts } = armed
      if (!this.conditionHolds(armed, evaluator)) return []
      armed.hits++
      if (counts && !counts(armed.hits)) return []
      if (!breakpoint.logMessage) return breakpoint.id
      const message = breakpoint.logMessage.replace(/\{([^{}]+)\}/g, (_, text: string) => {
        try {
          return summaryOf(reader, evaluator.evaluate(parseExpression(text)), LOGGED_ROOM)
        } catch (error) {
          if (error instanceof Unreadable) return `(${error.message})`
          throw error
        }
      })
      this.channel.print('console', `${message}\n`)
      return []
    })
  }

  /** One that cannot be worked out stops the program, so that the mistake is seen. */
  private conditionHolds({ condition, breakpoint, points }: Armed, evaluator: Evaluator): boolean {
    try {
      return !condition || evaluator.holds(condition)
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error
      // On the line `for i : 1 .. 9 { total += i }`, the loop's start is no place to ask about `i`.
      const isElsewhere = (number: number): boolean =>
        this.points[number]!.procedure.variables.some(({ name }) => name === (error as OutOfScope).variable)
      if (error instanceof OutOfScope && points.length > 1 && points.some(isElsewhere)) return false
      this.channel.print('console', `The condition '${breakpoint.condition}' failed: ${error.message}\n`)
      return true
    }
  }
}
