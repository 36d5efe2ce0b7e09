/** Lists on the heap, for work that must not recurse: ending and copying long chains. */
import { SCALARS, type HeapType, type StructLayout } from '../../ir/layout.js'
import type { Address, Global, Operand, Procedure, Table } from '../../ir/module.js'
import { inside, int, NULL_POINTER, type Builder } from '../builder.js'
import { helper, once, type Lowering } from '../state.js'

const struct = (name: string, fields: Record<string, 'i32' | 'ptr'>): StructLayout => ({
  kind: 'struct',
  name,
  fields: Object.entries(fields).map(([name, storage]) => ({ name, layout: SCALARS[storage] })),
})

const ENTRY = struct('WorkEntry', { number: 'i32', pointer: 'ptr' })
const LIST = struct('WorkList', { count: 'i32', room: 'i32', entries: 'ptr' })
const ENTRIES: HeapType = { kind: 'buffer', name: 'work list', layout: ENTRY }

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
}

export function listNamed(lowering: Lowering, name: string): List {
  const list = globalNamed(lowering, name, LIST)
  return { count: inside(list, 0), room: inside(list, 1), entries: inside(list, 2), name }
}

export function entryAt(builder: Builder, list: List, index: Operand): { number: Address; pointer: Address } {
  const entry = builder.element(builder.load(list.entries), index, ENTRY, true)
  return { number: inside(entry, 0), pointer: inside(entry, 1) }
}

/** Gives back the memory of a list whose entries are no longer needed. */
export function freeList(builder: Builder, list: List): void {
  const block = builder.load(list.entries)
  builder.when(builder.compare('notEqual', block, NULL_POINTER), () =>
    builder.emit({ op: 'free', block, heapType: ENTRIES }),
  )
  builder.store(list.entries, NULL_POINTER)
  for (const field of [list.count, list.room]) builder.store(field, int(0))
}

export function push(outer: Builder, list: List, ...values: [number: Operand, pointer: Operand]): void {
  const procedure = helper(outer.lowering, {
    purpose: `add to ${list.name}`,
    parameters: ['i32', 'ptr'],
    cold: true,
    write(builder, [number, pointer]) {
      const count = builder.load(list.count)
      builder.when(builder.compare('equal', count, builder.load(list.room)), () => {
        const capacity = builder.binary('add', builder.binary('add', count, count), int(16))
        const fresh = builder.compute({ op: 'allocate', target: builder.register('ptr'), heapType: ENTRIES, capacity })
        builder.when(builder.compare('notEqual', count, int(0)), () => {
          const [to, from] = [fresh, builder.load(list.entries)].map((block) =>
            builder.element(block, int(0), ENTRY, true),
          )
          builder.emit({ op: 'copyMemory', to, from, count })
        })
        freeList(builder, list)
        builder.store(list.entries, fresh)
        builder.store(list.room, capacity)
      })
      const entry = entryAt(builder, list, count)
      builder.store(entry.number, number)
      builder.store(entry.pointer, pointer)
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

/** Puts off `action(pointer)`. The action that was put off last runs first. */
export function postpone(builder: Builder, list: List, action: Procedure, pointer: Operand): void {
  const { lowering } = builder
  const selector = once(
    lowering,
    `${list.name} selector`,
    action,
    () => tableOf(lowering, list).entries.push(action) - 1,
  )
  push(builder, list, int(selector), pointer)
}

/** Runs the actions above `floor`, and those that they put off. */
export function runPostponed(builder: Builder, list: List, floor: Operand): void {
  const table = tableOf(builder.lowering, list)
  builder.repeatWhile(
    () => builder.compare('greater', builder.load(list.count), floor),
    () => {
      builder.increase(list.count, -1)
      const { number, pointer } = entryAt(builder, list, builder.load(list.count))
      builder.emit({ op: 'callTable', table, selector: builder.load(number), arguments: [builder.load(pointer)] })
    },
  )
  builder.when(builder.compare('equal', floor, int(0)), () => freeList(builder, list))
}
