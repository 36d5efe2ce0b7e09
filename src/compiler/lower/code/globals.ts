/** Globals. One that only the top level uses is a variable of the entry, and the others have memory of their own. */
import { isConstant } from '../../check/model/build.js'
import type { Expression, Variable } from '../../check/model/program.js'
import { SCALARS } from '../../ir/layout.js'
import type { Address, Global, Operand } from '../../ir/module.js'
import { usageOf } from '../analysis/survey.js'
import { isAggregate, isManaged } from '../analysis/traits.js'
import { int, pointee, type Datum } from '../builder.js'
import { allocateBox, ownerOf, retireBox } from '../memory/boxes.js'
import { layoutOf, sizeOf } from '../memory/layouts.js'
import { completeBlank, discard, endValue, storeBlank } from '../memory/values.js'
import { globalNamed } from '../memory/worklist.js'
import { once, type Lowering } from '../state.js'
import { replaceValue } from './assignments.js'
import { scratch, within } from './cleanups.js'
import { evaluate } from './expressions.js'
import type { Frame } from './frame.js'
import { locate } from './places.js'
import { storageOf, type Storage } from './variables.js'

const LARGEST_IN_ENTRY = 256

export function isGlobalMemory(lowering: Lowering, variable: Variable): boolean {
  const { role, type } = variable
  if (role !== 'global') return false
  if (usageOf(lowering.analysis, variable).shared || lowering.program.exports) return true
  return isAggregate(type) && sizeOf(lowering, layoutOf(lowering, type)) > LARGEST_IN_ENTRY
}

export function storageOfGlobal(lowering: Lowering, variable: Variable): Storage {
  return once(lowering, 'global', variable, (): Storage => {
    const { name, type, role } = variable
    const { addressTaken } = usageOf(lowering.analysis, variable)
    if (role !== 'global') throw new Error(`'${name}' is used before it has a place`)
    const root: Global = { kind: 'global', name, layout: layoutOf(lowering, addressTaken ? ownerOf(type) : type) }
    lowering.module.globals.push(root)
    return addressTaken ? { kind: 'boxed', box: { root, path: [] } } : { kind: 'direct', location: { root, path: [] } }
  })
}

const globalsInMemory = ({ lowering, analysis }: Frame): Variable[] =>
  [...analysis.globals].filter((variable) => isGlobalMemory(lowering, variable))

function giveBlankBox(frame: Frame, { type }: Variable, location: Datum): void {
  const box = allocateBox(frame, type)
  storeBlank(frame, type, pointee(box, layoutOf(frame.lowering, type)))
  frame.store(location, box)
}

/** Makes each global a blank value, for code that runs before its declaration. */
export function startGlobals(frame: Frame): void {
  for (const variable of globalsInMemory(frame)) {
    const storage = storageOf(frame, variable)
    if (storage.kind === 'boxed') giveBlankBox(frame, variable, storage.box)
    else if (storage.kind === 'direct') completeBlank(frame, variable.type, storage.location as Address)
  }
}

/** `value` is an expression, or an owned value. */
export function declareGlobal(frame: Frame, variable: Variable, value: Expression | Datum): void {
  const { type } = variable
  const isExpression = 'span' in value
  const isLiteral =
    isExpression &&
    (isConstant(value) || (value.kind === 'array' && value.elements.length > 0 && value.elements.every(isConstant)))
  const isUnseen = !usageOf(frame.analysis, variable).shared
  if (isExpression && isAggregate(type) && !isManaged(type) && (isLiteral || isUnseen))
    return void evaluate(frame, value, locate(frame, variable) as Address)
  const fresh = isExpression ? evaluate(frame, value) : value
  replaceValue(frame, type, locate(frame, variable), fresh, discard)
}

/** A `release` that keeps making objects and storing them in globals would never let the program end. */
const MOST_ROUNDS = 100

/** Set by each `release` that may store something in a global, so that the end of the program looks again. */
export const refillFlagOf = (lowering: Lowering): Address => globalNamed(lowering, 'globalsMayBeRefilled', SCALARS.i32)

/** A `release` may use a global that has ended. It finds a blank one, which is discarded last of all. */
export function endGlobals(frame: Frame, declared: Variable[]): void {
  const hasReleases = frame.analysis.releases.length > 0
  const blanked: Variable[] = []
  for (const variable of declared.toReversed()) {
    const { type, span } = variable
    const storage = storageOf(frame, variable)
    frame.at(span)
    if (storage.kind === 'boxed') {
      const box = frame.load(storage.box)
      if (hasReleases) giveBlankBox(frame, variable, storage.box)
      endValue(frame, ownerOf(type), box)
      if (hasReleases) blanked.push(variable)
    } else if (storage.kind !== 'direct' || !isManaged(type)) continue
    else if (!hasReleases || !usageOf(frame.analysis, variable).shared) endValue(frame, type, storage.location)
    else {
      within(frame, 'scope', () => {
        const value = scratch(frame, type)
        frame.transfer(value, storage.location)
        storeBlank(frame, type, storage.location)
        endValue(frame, type, value)
      })
      blanked.push(variable)
    }
  }
  if (blanked.length > 0) discardLeftovers(frame, blanked)
  for (const variable of blanked) {
    const storage = storageOf(frame, variable)
    if (storage.kind !== 'boxed') continue
    const box = frame.load(storage.box)
    // Observers may remain in other leftovers, and must find it ended.
    frame.writeHeader(box, 'owners', int(0))
    retireBox(frame, ownerOf(variable.type), box)
  }
}

function discardLeftovers(frame: Frame, globals: Variable[]): void {
  const [flag, rounds] = [refillFlagOf(frame.lowering), frame.copyOf(int(0))]
  const isDue = (): Operand => frame.binary('and', frame.load(flag), frame.compare('less', rounds, int(MOST_ROUNDS)))
  frame.store(flag, int(1))
  frame.repeatWhile(isDue, () => {
    frame.store(flag, int(0))
    frame.increase(rounds, 1)
    for (const variable of globals) discardLeftover(frame, variable, locate(frame, variable))
  })
}

/** What a `release` put there may have a `release` of its own, so the global stays a value while that ends. */
function discardLeftover(frame: Frame, { type }: Variable, location: Datum): void {
  within(frame, 'scope', () => {
    const blank = scratch(frame, type)
    storeBlank(frame, type, blank)
    replaceValue(frame, type, location, blank, discard)
  })
}
