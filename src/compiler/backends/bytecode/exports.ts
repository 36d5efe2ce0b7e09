/** Resolves what a host needs to call the exported procedures: layouts and paths become sizes and offsets. */
import type * as bytecode from '../../../bytecode/program.js'
import type { Layout } from '../../ir/layout.js'
import type { Export, HostType } from '../../ir/module.js'
import { addressOfBlock } from './data.js'
import type { Pools } from './pools.js'
import { offsetOf, sizeOf } from './sizes.js'

export function resolveExports(
  pools: Pools,
  exported: Export[],
): Pick<bytecode.BytecodeProgram, 'exports' | 'hostTypes'> {
  const { indexOf } = pools.hostTypes
  const exports = exported.map(
    ({ name, marked, documentation, parameters, result, receiver, frame, create, invoke, dispose }) => ({
      name,
      marked,
      documentation,
      parameters: parameters.map(({ labels, kind, type, typeText, defaultText, valuePath, givenPath }) => ({
        labels,
        kind,
        type: indexOf(type),
        typeText,
        defaultText,
        valueOffset: offsetOf(frame, valuePath),
        givenOffset: offsetOf(frame, givenPath),
      })),
      result: result && { type: indexOf(result.type), offset: offsetOf(frame, result.path) },
      receiver: receiver && { type: indexOf(receiver.type), offset: offsetOf(frame, receiver.path) },
      create: pools.procedures.indexOf(create),
      invoke: pools.procedures.indexOf(invoke),
      dispose: pools.procedures.indexOf(dispose),
    }),
  )
  // The loop also meets the types that it adds.
  const hostTypes: bytecode.HostType[] = []
  for (const type of pools.hostTypes.entries) hostTypes.push(resolveType(pools, type, indexOf))
  return { exports, hostTypes }
}

function resolveType(pools: Pools, type: HostType, indexOf: (type: HostType) => number): bytecode.HostType {
  const resolveFields = (layout: Layout, fields: { name: string; type: HostType; path: number[] }[]) =>
    fields.map((field) => ({ name: field.name, type: indexOf(field.type), offset: offsetOf(layout, field.path) }))
  switch (type.kind) {
    case 'handle':
      return type
    case 'enum':
      return { kind: 'enum', name: type.name, members: type.members.map(({ name, value }) => ({ name, value })) }
    case 'array':
      return {
        kind: 'array',
        element: indexOf(type.element),
        elementSize: sizeOf(type.heapType.layout),
        heapType: pools.heapTypes.indexOf(type.heapType),
      }
    case 'fixed':
      return {
        kind: 'fixed',
        element: indexOf(type.element),
        elementSize: sizeOf(type.elementLayout),
        count: type.count,
      }
    case 'variants':
      return {
        kind: 'variants',
        name: type.name,
        isOptional: type.isOptional,
        size: sizeOf(type.layout),
        members: type.members.map(({ name, fields }) => ({ name, fields: resolveFields(type.layout, fields) })),
        empty: addressOfBlock(pools.data, type.empty),
      }
    case 'object':
      return {
        kind: 'object',
        name: type.name,
        size: sizeOf(type.layout),
        fields: resolveFields(type.layout, type.fields),
        classNumber: type.classNumber,
        isOpaque: type.isOpaque,
      }
    default:
      return { kind: type.kind }
  }
}
