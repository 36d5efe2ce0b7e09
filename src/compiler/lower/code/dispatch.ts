/** Choosing a procedure by an object's run-time class. */
import { ancestorsOf, type ClassType } from '../../check/model/classes.js'
import type { Procedure as Source } from '../../check/model/program.js'
import type { Address, Operand, Procedure, Table } from '../../ir/module.js'
import { rootClassOf } from '../analysis/traits.js'
import { classNumberAt, hierarchyOf, numberOf, possibleClassesOf } from '../memory/hierarchy.js'
import { once } from '../state.js'
import type { Frame } from './frame.js'
import { procedureOf } from './procedures.js'

export interface Receiver {
  address: Address
  type: ClassType
  /** Its class may be any that derives from `type`. */
  isOpen: boolean
}

/** With no possible object, there is no procedure: a check before the call has failed. */
export type Target = { procedure?: Source } | { lowered: Procedure } | { table: Table; selector: Operand }

/** The override that an object of exactly this class has. */
function overrideIn(method: Source, type: ClassType): Source {
  if (method.overriders.length === 0) return method
  const ancestors = ancestorsOf(type)
  for (
    let next: Source | undefined = method;
    next;
    next = next.overriders.find(({ owner }) => ancestors.includes(owner!))
  )
    method = next
  return method
}

/** `choose` goes from an override to what is to be called; `purpose` tells one such choice from another. */
export function dispatch(
  frame: Frame,
  method: Source,
  receiver: Receiver,
  purpose: string,
  choose: (method: Source) => Source,
): Target {
  const { lowering } = frame
  const { address, type, isOpen } = receiver
  if (!isOpen || method.overriders.length === 0) return { procedure: choose(overrideIn(method, type)) }
  const choices = once(lowering, `${purpose} of ${type.key}`, method, () =>
    possibleClassesOf(lowering, type).flatMap((each) => {
      const chosen = choose(overrideIn(method, each))
      return chosen.body ? [{ number: numberOf(lowering, each), chosen }] : []
    }),
  )
  if (choices.every(({ chosen }) => chosen === choices[0].chosen)) return { procedure: choices[0]?.chosen }
  const table = once(lowering, `${purpose} table of ${type.key}`, method, (): Table => {
    const entries = Array.from(hierarchyOf(lowering, type).classes, (): Table['entries'][number] => undefined)
    for (const { number, chosen } of choices) entries[number] = procedureOf(lowering, chosen)
    return { name: method.name, entries }
  })
  return { table, selector: frame.load(classNumberAt(frame, address, rootClassOf(type))) }
}
