/**
 * The place that a method with a `T&` result gives. The method returns only its indices (see
 * `check/finishing/parts.ts`), so the path is followed here, with the checks, pins and copies of any other place.
 */
import { callOfPart, containerOf } from '../../check/model/build.js'
import type { ClassType } from '../../check/model/classes.js'
import type { Expression, ExpressionOf } from '../../check/model/program.js'
import { nodesOfArguments } from '../../check/model/walk.js'
import type { Address } from '../../ir/module.js'
import { both, effectsOf, threatens, type Effects } from '../analysis/effects.js'
import { isAggregate } from '../analysis/traits.js'
import { int, pointee } from '../builder.js'
import { fieldAt, layoutOf } from '../memory/layouts.js'
import { lowerCall } from './calls.js'
import { endLater, scratch } from './cleanups.js'
import { borrow } from './expressions.js'
import type { Frame } from './frame.js'
import { prepare, READ, resolve, type Access, type Plan } from './places.js'
import { snapshot } from './snapshots.js'

type Part = ExpressionOf<'part'>

/** Calls the method. The plan's operand is what that returned. */
export function preparePart(frame: Frame, written: Part, later: Effects, isRead: boolean): Plan {
  const { object, found, steadier } = written
  const source = steadier && threatens(frame, later, object) ? { ...written, callee: steadier } : written
  const running = effectsOf(frame, found, ...nodesOfArguments(source.arguments), { only: source })
  const inner = prepare(frame, object, both(running, later), isRead)
  if (found) return { source, inner, operand: borrow(frame, found, later) }

  const call = callOfPart(source)
  const steps = scratch(frame, call.type)
  lowerCall(frame, call, steps, inner)
  endLater(frame, 'statement', call.type, steps)
  const plan = { source, inner, operand: steps }
  // `stack.last().plus(stack.pop())` reads the element that was last, though it is gone by the time of the call.
  // The snapshot keeps what the element owns from ending, which a `release` can show.
  const isSpoilt = isRead && source.callee.span.file.library && threatens(frame, later.actual ?? later, source, true)
  return isSpoilt ? { source, location: snapshot(frame, source, resolve(frame, plan, READ)) } : plan
}

/** The plan of one of the method's paths, from the plan of the call. */
function follow(frame: Frame, path: Expression, call: Plan): Plan {
  if (path.kind === 'variable') return call.inner!
  const inner = follow(frame, containerOf(path)!, call)
  const container = path.kind === 'downcast' ? { operand: inner.source } : { object: inner.source }
  const source = { ...path, ...container, span: call.source.span } as Expression
  const step =
    path.kind === 'index' ? path.index : path.kind === 'keyed' ? path.key : path.kind === 'part' && path.found
  if (!step) return { source, inner }
  const stored = fieldAt(frame, call.operand as Address, (step as ExpressionOf<'field'>).field)
  return { source, inner, operand: isAggregate(step.type) ? stored : frame.load(stored) }
}

export function resolvePart(frame: Frame, plan: Plan, access: Access): Address {
  const { callee, type } = plan.source as Part
  const { paths } = callee.givesPlace!
  const find = (path: Expression): Address => resolve(frame, follow(frame, path, plan), access) as Address
  if (paths.length === 1) return find(paths[0])

  const which = frame.load(fieldAt(frame, plan.operand as Address, (callee.result as ClassType).fields![0]))
  const pointer = frame.register('ptr')
  const take = (number: number) => (): void => {
    const depth = frame.cleanups.length
    frame.store(pointer, frame.pointerTo(find(paths[number])))
    // The pins and holds above `depth` exist only if this path was taken, so each is undone only then.
    for (const cleanup of frame.cleanups.slice(depth)) {
      const { run } = cleanup
      if (run) cleanup.run = () => frame.when(frame.compare('equal', which, int(number)), run)
      cleanup.paths = undefined
    }
  }
  frame.select(
    which,
    paths.map((_, number) => [number, take(number)]),
  )
  return pointee(pointer, layoutOf(frame.lowering, type))
}
