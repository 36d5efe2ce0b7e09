/** Ending a chain of any length on a shallow stack. Past some depth the same steps run, in the same order, off a list. */
import type { Procedure as Source } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import { forEachNode, variablesDeclaredBy } from '../../check/model/walk.js'
import { SCALARS } from '../../ir/layout.js'
import type { Address, Operand, Procedure } from '../../ir/module.js'
import { isBoxed } from '../analysis/survey.js'
import { isBuffer, isManaged } from '../analysis/traits.js'
import { inside, int, pointee, type Builder } from '../builder.js'
import { helper, once, type Lowering } from '../state.js'
import { byContents, holderOf, ownerOf, retireBox } from './boxes.js'
import { elementOf, freeBuffer, lengthOf, refuseIfPinned, setLength } from './buffers.js'
import { possibleClassesOf } from './hierarchy.js'
import { closureShapeOf, closuresOf, elementTypeOf, partsOf } from './layouts.js'
import { actionOn, forEachFixed, letGo, takeStep, withEndingSteps, type EndingStep } from './values.js'
import { globalNamed, listNamed, postpone, runPostponed } from './worklist.js'

const DEEPEST = 200
/**
 * A generator's dropper ends its locals at once, so a chain of generators starts a list for each link. Past this depth a
 * link is left on the list of the one before, and so ends just after that one's other locals.
 */
const DEEPEST_IN_GENERATORS = 5000

function keptByGenerator({ analysis }: Lowering, { generator, body }: Source): Type[] {
  if (!generator) return []
  const variables = [...generator.kept]
  forEachNode(body, (node) => {
    if (!('type' in node)) variables.push(...variablesDeclaredBy(node))
    if (node.kind === 'try') variables.push(...node.catches.map(({ variable }) => variable))
  })
  return variables.map((variable) => (isBoxed(analysis, variable) ? ownerOf(variable.type) : variable.type))
}

/** The types whose values may end when one of this type does. */
function ownedBy(lowering: Lowering, type: Type): Type[] {
  switch (type.kind) {
    case 'array':
    case 'fixed':
      return [type.element]
    case 'class':
      return partsOf(lowering, type).map((part) => part.type)
    case 'owner':
      return type.target.kind === 'class' ? possibleClassesOf(lowering, type.target) : [type.target]
    case 'proc':
      return closuresOf(lowering, type).flatMap(([each]) => [
        ...closureShapeOf(lowering, each).captured.map((part) => part.type),
        ...keptByGenerator(lowering, each),
      ])
    default:
      return []
  }
}

/** Whether a value of the type can own another, however indirectly. */
export function canChain(lowering: Lowering, start: Type): boolean {
  const nodeOf = (type: Type): Type => (type.kind === 'owner' ? holderOf(type) : type)
  const { key } = nodeOf(start)
  return once(lowering, 'chains', key, () => {
    const seen = new Map([[key, nodeOf(start)]])
    for (const type of seen.values()) {
      for (const next of once(lowering, 'owned', type.key, () =>
        ownedBy(lowering, type).filter(isManaged).map(nodeOf),
      )) {
        if (next.key === key) return true
        seen.set(next.key, next)
      }
    }
    return false
  })
}

const hasGenerators = ({ analysis }: Lowering): boolean =>
  [...analysis.closures.values()].some((closures) => [...closures.keys()].some(({ generator }) => generator))

const endings = (lowering: Lowering) => listNamed(lowering, 'endings')

/** Ends a block that has lost its last owner: by `now`, unless too many are ending already. */
export function endGradually(builder: Builder, type: Type, block: Operand, now: () => void): void {
  const { lowering } = builder
  if (!canChain(lowering, type)) return now()
  const depth = globalNamed(lowering, 'endingDepth', SCALARS.i32)
  const before = builder.load(depth)
  const offTheList = helper(lowering, {
    purpose: 'end a chain of',
    subject: type,
    parameters: ['ptr'],
    cold: true,
    write(inner, [first]) {
      const [floor, outer] = [inner.load(endings(lowering).count), inner.load(depth)]
      postpone(inner, endings(lowering), blockPostponer(lowering, type), first)
      if (!hasGenerators(lowering)) return runPostponed(inner, endings(lowering), floor)
      inner.when(inner.compare('less', outer, int(DEEPEST_IN_GENERATORS)), () => {
        inner.store(depth, inner.binary('add', outer, int(1)))
        runPostponed(inner, endings(lowering), floor)
        inner.store(depth, outer)
      })
    },
  })
  builder.when(
    builder.compare('less', before, int(DEEPEST)),
    () => {
      builder.store(depth, builder.binary('add', before, int(1)))
      now()
      builder.store(depth, before)
    },
    () => builder.call(offTheList, block),
  )
}

function postponeSteps(builder: Builder, whole: Address, steps: EndingStep[]): void {
  const { lowering } = builder
  for (const step of steps.toReversed()) {
    if (!isManaged(step.type)) continue
    const action = actionOn(lowering, `postponed ${step.action}`, step.type, (inner, address) =>
      step.action === 'end' && canChain(lowering, step.type)
        ? startEnding(inner, step.type, address)
        : takeStep(inner, step, address),
    )
    postpone(builder, endings(lowering), action, builder.pointerTo(inside(whole, ...step.path)))
  }
}

const ending = (type: Type): EndingStep[] => [{ action: 'end', type, path: [] }]

function startEnding(builder: Builder, type: Type, address: Address): void {
  const { lowering } = builder
  if (type.kind === 'class') withEndingSteps(builder, type, address, (steps) => postponeSteps(builder, address, steps))
  else if (type.kind === 'fixed')
    forEachFixed(builder, type, address, 'forwards', (element) => postponeSteps(builder, element, ending(type.element)))
  else letGo(builder, type, builder.load(address), blockPostponer(lowering, holderOf(type)))
}

function blockPostponer(lowering: Lowering, type: Type): Procedure {
  const recipe = { subject: type, parameters: ['ptr'] as const }
  const itself = helper(lowering, {
    ...recipe,
    purpose: 'postpone the end of',
    write(builder, [block]) {
      if (!isBuffer(type)) {
        const retire = helper(lowering, {
          ...recipe,
          purpose: 'retire',
          write: (inner, [box]) => retireBox(inner, type, box),
        })
        postpone(builder, endings(lowering), retire, block)
        return byContents(builder, type, block, ({ layout }, steps) =>
          postponeSteps(builder, pointee(block, layout), steps),
        )
      }
      refuseIfPinned(builder, type, block, 0, 'replaced')
      const last = builder.binary('subtract', lengthOf(builder, type, block), int(1))
      builder.when(
        builder.compare('less', last, int(0)),
        () => freeBuffer(builder, type, block),
        () => {
          setLength(builder, type, block, last)
          postpone(builder, endings(lowering), itself, block)
          postponeSteps(builder, elementOf(builder, type, block, last), ending(elementTypeOf(type)))
        },
      )
    },
  })
  return itself
}
