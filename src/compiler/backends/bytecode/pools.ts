/** The program's lists, which instructions refer to by index. Each entry is added when it is first asked for. */
import { CONSTANT, encodeValue, IMMEDIATE } from '../../../bytecode/instructions.js'
import type * as bytecode from '../../../bytecode/program.js'
import type { HeapType, ValueType } from '../../ir/layout.js'
import type {
  Callback,
  CallbackValue,
  CallMap,
  Foreign,
  Global,
  HostType,
  Module,
  Procedure,
  Site,
  StaticBlock,
  Table,
} from '../../ir/module.js'
import { addressOfBlock, createData, type Data } from './data.js'
import { offsetOf, sizeOf } from './sizes.js'

export interface Pool<Key, Entry> {
  entries: Entry[]
  keys: Key[]
  indexOf(key: Key): number
}

export interface Pools {
  data: Data
  /** Two words for each constant. */
  constants: number[]
  constantIndices: Map<number | string, number>
  procedures: Pool<Procedure, Procedure>
  tables: Pool<Table, bytecode.Table>
  heapTypes: Pool<HeapType, bytecode.HeapType>
  callMaps: Pool<CallMap, bytecode.CallMap>
  sites: Pool<Site, bytecode.Site>
  foreigns: Pool<Foreign, bytecode.Foreign>
  /** The value that is the address of a static block, or of a part of a global. */
  addressOf(root: Global | StaticBlock, offset: number): number
  /** They are resolved last, since one may hold itself. */
  hostTypes: Pool<HostType, HostType>
}

export const registerTypeOf = (type: ValueType): bytecode.RegisterType => (type === 'ptr' ? 'i32' : type)

/** What `convert` adds while it runs comes first in the list. */
function createPool<Key, Entry>(convert: (key: Key) => Entry): Pool<Key, Entry> {
  const entries: Entry[] = []
  const keys: Key[] = []
  const indices = new Map<Key, number>()
  return {
    entries,
    keys,
    indexOf(key) {
      let index = indices.get(key)
      if (index !== undefined) return index
      indices.set(key, (index = entries.push(convert(key)) - 1))
      keys[index] = key
      return index
    },
  }
}

export function signatureOf({ parameters, result }: Procedure): bytecode.Signature {
  return { parameters: parameters.map(({ type }) => registerTypeOf(type)), result: result && registerTypeOf(result) }
}

function heapTypeOf({ kind, name, layout, links = [] }: HeapType): bytecode.HeapType {
  const size = sizeOf(layout)
  if (links.length === 0) return { name, size }
  const placed = links.map((link) => ({
    name: link.name,
    offset: offsetOf(layout, link.path),
    repeats: link.repeats.flatMap(({ count, element }) => [count, sizeOf(element)]),
    ...(link.when && { when: { offset: offsetOf(layout, link.when.path), values: link.when.values } }),
  }))
  return { name, size, links: placed, isBuffer: kind === 'buffer' }
}

export function createPools(module: Module): Pools {
  const hostTypes = createPool((type: HostType) => type)
  const procedures = createPool((procedure: Procedure) => procedure)
  const resolveCallback = ({ frame, enter, parameters, result }: Callback): bytecode.Callback => {
    const resolve = ({ hostType, field, ...rest }: CallbackValue) => ({
      ...rest,
      hostType: hostTypes.indexOf(hostType),
      offset: offsetOf(frame, [field]),
    })
    return {
      enter: procedures.indexOf(enter),
      frameSize: sizeOf(frame),
      parameters: parameters.map(resolve),
      result: result && resolve(result),
    }
  }
  const sites: Pools['sites'] = createPool(({ path, line, procedure, library, inlinedAt }) => ({
    path,
    line,
    procedure,
    library,
    inlinedAt: inlinedAt && sites.indexOf(inlinedAt),
  }))
  return {
    data: createData(module.globals),
    constants: [],
    constantIndices: new Map(),
    procedures,
    sites,
    addressOf(root, offset) {
      const address = root.kind === 'static' ? addressOfBlock(this.data, root) : this.data.globals.get(root)!
      return integerValue(this, (address + offset) | 0)
    },
    tables: createPool(({ name, entries }) => ({
      name,
      ...signatureOf(entries.find((entry) => entry !== undefined)!),
      entries: Array.from(entries, (entry) => (entry ? procedures.indexOf(entry) : -1)),
    })),
    heapTypes: createPool(heapTypeOf),
    callMaps: createPool(({ hidden, written, defaulted }) => ({
      hidden,
      written: written.map(({ label, slot }) => ({ label, slot })),
      defaulted: defaulted.map(({ label, slot }) => ({ label, slot })),
    })),
    hostTypes,
    foreigns: createPool(({ name, parameters, result, resultHostType, reentrant, isOptional, unfitForC, site }) => ({
      name,
      parameters: parameters.map(({ hostType, callback, ...rest }) => ({
        ...rest,
        hostType: hostType && hostTypes.indexOf(hostType),
        callback: callback && resolveCallback(callback),
      })),
      result,
      resultHostType: resultHostType && hostTypes.indexOf(resultHostType),
      reentrant,
      isOptional,
      unfitForC,
      site: sites.indexOf(site),
    })),
  }
}

export function integerValue(pools: Pools, value: number): number {
  return (value << 2) >> 2 === value ? encodeValue(IMMEDIATE, value) : pooledValue(pools, value, 0)
}

let bits: DataView | undefined

export function constantValue(pools: Pools, type: ValueType, value: number | bigint): number {
  if (type === 'i32' || type === 'ptr') return integerValue(pools, Number(value) | 0)
  bits ??= new DataView(new ArrayBuffer(8))
  if (type === 'i64') bits.setBigInt64(0, BigInt(value), true)
  else if (type === 'f64') bits.setFloat64(0, Number(value), true)
  else bits.setFloat32(0, Number(value), true)
  return pooledValue(pools, bits.getInt32(0, true), type === 'f32' ? 0 : bits.getInt32(4, true))
}

export function pooledValue({ constants, constantIndices }: Pools, low: number, high: number): number {
  const key = high === 0 ? low : `${low} ${high}`
  let index = constantIndices.get(key)
  if (index === undefined) constantIndices.set(key, (index = constants.push(low, high) / 2 - 1))
  return encodeValue(CONSTANT, index)
}
