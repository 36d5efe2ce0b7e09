/** Globals. One that only the top level uses is a variable of the entry, and the others have memory of their own. */
import { isConstant } from '../../check/model/build.js'
import type { Expression, Statement, Variable } from '../../check/model/program.js'
import type { Address, Global } from '../../ir/module.js'
import { isAggregate, isManaged } from '../analysis/traits.js'
import { int, pointee, type Datum } from '../builder.js'
import { allocateBox, ownerOf, retireBox } from '../memory/boxes.js'
import { layoutOf, sizeOf } from '../memory/layouts.js'
import { completeBlank, discard, endValue, storeBlank } from '../memory/values.js'
import { once, type Lowering } from '../state.js'
import { replaceValue } from './assignments.js'
import { scratch, within } from './cleanups.js'
import { evaluate } from './expressions.js'
import type { Frame } from './frame.js'
import { locate } from './places.js'
import { storageOf, type Storage } from './variables.js'

const LARGEST_IN_ENTRY = 256

export function isGlobalMemory(lowering: Lowering, { role, shared, addressTaken, type }: Variable): boolean {
  if (role !== 'global') return false
  if (shared || addressTaken || lowering.program.exports) return true
  return isAggregate(type) && sizeOf(lowering, layoutOf(lowering, type)) > LARGEST_IN_ENTRY
}

export function storageOfGlobal(lowering: Lowering, variable: Variable): Storage {
  return once(lowering, 'global', variable, (): Storage => {
    const { name, type, addressTaken, role } = variable
    if (role !== 'global') throw new Error(`'${name}' is used before it has a place`)
    const root: Global = { kind: 'global', name, layout: layoutOf(lowering, addressTaken ? ownerOf(type) : type) }
    lowering.module.globals.push(root)
    return addressTaken ? { kind: 'boxed', box: { root, path: [] } } : { kind: 'direct', location: { root, path: [] } }
  })
}

const globalsInMemory = ({ lowering, survey }: Frame): Variable[] =>
  [...survey.globals].filter((variable) => isGlobalMemory(lowering, variable))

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
  const isUnseen = !variable.shared && !variable.addressTaken
  if (isExpression && isAggregate(type) && !isManaged(type) && (isLiteral || isUnseen))
    return void evaluate(frame, value, locate(frame, variable) as Address)
  const fresh = isExpression ? evaluate(frame, value) : value
  replaceValue(frame, type, locate(frame, variable), fresh, discard)
}

/** In the order of their declarations. */
export const globalsDeclaredIn = (statements: Statement[]): Variable[] =>
  statements
    .flatMap((each) =>
      each.kind === 'declare' ? [each.variable] : each.kind === 'unpack' ? each.parts.map((part) => part.variable) : [],
    )
    .filter(({ role }) => role === 'global')

/** A `release` may use a global that has ended. It finds a blank one, which is discarded last of all. */
export function endGlobals(frame: Frame, declared: Variable[]): void {
  const { hasReleases } = frame.survey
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
    else if (!hasReleases || !variable.shared) endValue(frame, type, storage.location)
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
  for (const variable of blanked) discardLeftover(frame, variable, locate(frame, variable))
  for (const variable of blanked) {
    const storage = storageOf(frame, variable)
    if (storage.kind !== 'boxed') continue
    const box = frame.load(storage.box)
    // Observers may remain in other leftovers, and must find it ended.
    frame.writeHeader(box, 'owners', int(0))
    retireBox(frame, ownerOf(variable.type), box)
  }
}

/** What a `release` put there may have a `release` of its own, so the global stays a value while that ends. */
function discardLeftover(frame: Frame, { type }: Variable, location: Datum): void {
  within(frame, 'scope', () => {
    const blank = scratch(frame, type)
    storeBlank(frame, type, blank)
    replaceValue(frame, type, location, blank, discard)
  })
}
