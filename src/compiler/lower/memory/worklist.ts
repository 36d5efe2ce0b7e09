/** Lists on the heap, for work that must not recurse: ending and copying long chains, and collecting cycles. */
import { SCALARS, type HeapType, type StructLayout } from '../../ir/layout.js'
import type { Address, Global, Operand, Procedure, Table } from '../../ir/module.js'
import { inside, int, NULL_POINTER, type Builder } from '../builder.js'
import { helper, once, type Lowering } from '../state.js'

export const recordOf = (name: string, fields: Record<string, 'i32' | 'ptr'>): StructLayout => ({
  kind: 'struct',
  name,
  fields: Object.entries(fields).map(([name, storage]) => ({ name, layout: SCALARS[storage] })),
})

const ENTRY = recordOf('WorkEntry', { number: 'i32', pointer: 'ptr' })
const LIST = recordOf('WorkList', { count: 'i32', room: 'i32', entries: 'ptr' })

export function globalNamed(lowering: Lowering, name: string, layout: Global['layout']): Address {
  return once(lowering, 'own global', name, () => {
    const root: Global = { kind: 'global', name, layout }
    lowering.module.globals.push(root)
    return { root, path: [] }
  })
}

export interface List {
  count: Address
  room: Address
  entries: Address
  name: string
  heapType: HeapType
}

export function listNamed(lowering: Lowering, name: string, layout = ENTRY): List {
  const heapType = once(lowering, 'work list', layout, (): HeapType => ({ kind: 'buffer', name: 'work list', layout }))
  const list = globalNamed(lowering, name, LIST)
  return { count: inside(list, 0), room: inside(list, 1), entries: inside(list, 2), name, heapType }
}

export const recordAt = (builder: Builder, list: List, index: Operand): Address =>
  builder.element(builder.load(list.entries), index, list.heapType.layout, true)

export function entryAt(builder: Builder, list: List, index: Operand): { number: Address; pointer: Address } {
  const entry = recordAt(builder, list, index)
  return { number: inside(entry, 0), pointer: inside(entry, 1) }
}

/** Gives back the memory of a list whose entries are no longer needed. */
export function freeList(builder: Builder, list: List): void {
  const block = builder.load(list.entries)
  builder.when(builder.compare('notEqual', block, NULL_POINTER), () =>
    builder.emit({ op: 'free', block, heapType: list.heapType }),
  )
  builder.store(list.entries, NULL_POINTER)
  for (const field of [list.count, list.room]) builder.store(field, int(0))
}

/** `values` are the fields of the new entry. */
export function push(outer: Builder, list: List, ...values: Operand[]): void {
  const procedure = helper(outer.lowering, {
    purpose: `add to ${list.name}`,
    parameters: values.map(({ type }) => type),
    cold: true,
    write(builder, fields) {
      const count = builder.load(list.count)
      builder.when(builder.compare('equal', count, builder.load(list.room)), () => {
        const capacity = builder.binary('add', builder.binary('add', count, count), int(16))
        const fresh = builder.compute({
          op: 'allocate',
          target: builder.register('ptr'),
          heapType: list.heapType,
          capacity,
        })
        builder.when(builder.compare('notEqual', count, int(0)), () => {
          const [to, from] = [fresh, builder.load(list.entries)].map((block) =>
            builder.element(block, int(0), list.heapType.layout, true),
          )
          builder.emit({ op: 'copyMemory', to, from, count })
        })
        freeList(builder, list)
        builder.store(list.entries, fresh)
        builder.store(list.room, capacity)
      })
      const entry = recordAt(builder, list, count)
      for (const [position, value] of fields.entries()) builder.store(inside(entry, position), value)
      builder.store(list.count, builder.binary('add', count, int(1)))
    },
  })
  outer.call(procedure, ...values)
}

function tableOf(lowering: Lowering, { name }: List): Table {
  // A table needs an entry to have a signature, even if nothing is ever put off.
  const idle = () => helper(lowering, { purpose: 'do nothing', parameters: ['ptr'], write: () => {} })
  return once(lowering, 'actions', name, () => ({ name, entries: [idle()] }))
}

/** The number that stands for an action in the list's entries. */
export const selectorOf = (lowering: Lowering, list: List, action: Procedure): Operand =>
  int(once(lowering, `${list.name} selector`, action, () => tableOf(lowering, list).entries.push(action) - 1))

export function runAction(builder: Builder, list: List, selector: Operand, pointer: Operand): void {
  builder.emit({ op: 'callTable', table: tableOf(builder.lowering, list), selector, arguments: [pointer] })
}

/** Puts off `action(pointer)`. The action that was put off last runs first. */
export function postpone(builder: Builder, list: List, action: Procedure, pointer: Operand): void {
  push(builder, list, selectorOf(builder.lowering, list, action), pointer)
}

/** Runs the actions above `floor`, and those that they put off. */
export function runPostponed(builder: Builder, list: List, floor: Operand): void {
  builder.repeatWhile(
    () => builder.compare('greater', builder.load(list.count), floor),
    () => {
      builder.increase(list.count, -1)
      const { number, pointer } = entryAt(builder, list, builder.load(list.count))
      runAction(builder, list, builder.load(number), builder.load(pointer))
    },
  )
  builder.when(builder.compare('equal', floor, int(0)), () => freeList(builder, list))
}
