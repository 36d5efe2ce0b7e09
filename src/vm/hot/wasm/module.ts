/** Links functions into the bytes of a WebAssembly module. */
import type { Signature } from '../../../bytecode/program.js'
import { Bytes } from './bytes.js'
import { Code, TYPE_CODES, type LocalType } from './encoding.js'
import type { FunctionName, Writer } from './writer.js'

/** A module imports `memory`, `table`, `global` and the functions that it does not define, all from here. */
export const IMPORT_SOURCE = 'vm'

const PREAMBLE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]
const SECTIONS = { custom: 0, types: 1, imports: 2, functions: 3, exports: 7, code: 10 }
const KINDS = { function: 0, table: 1, memory: 2, global: 3 }
const FUNCTION_TYPE = 0x60
const FUNCTION_REFERENCE = 0x70

/** A shared memory must state its largest size: here 65,536 pages, which is any. */
const SHARED_LIMITS = [3, 0, 0x80, 0x80, 4]

/** V8's compilation hints: a strategy, then the first tier and the last, in two bits each. */
const COMPILATION = { usual: 0, optimized: 2 | (2 << 2) | (2 << 4) }

export const describeSignature = ({ parameters, result }: Signature): string => `${parameters}>${result ?? ''}`

/** Every defined function is exported under its name. */
export function encodeModule(
  imported: Map<FunctionName, Signature>,
  defined: Map<FunctionName, Writer>,
  isMemoryShared: boolean,
): Uint8Array<ArrayBuffer> {
  const bodies = [...defined.values()]
  const indices = new Map<FunctionName, number>()
  imported.forEach((_, name) => indices.set(name, indices.size))
  defined.forEach((_, name) => indices.set(name, indices.size))
  const types = new Types()
  const importedTypes = [...imported.values()].map((signature) => types.indexOf(signature))
  const definedTypes = bodies.map(({ signature }) => types.indexOf(signature))
  for (const body of bodies) {
    body.references.forEach(({ at, to }) =>
      body.fill(at, typeof to === 'object' ? types.indexOf(to) : indices.get(to)!),
    )
  }

  const out = new ModuleBytes(bodies.reduce((size, { length }) => size + 1.25 * length + 128, 1024))
  out.append(PREAMBLE)
  out.section(SECTIONS.types, types.all, ({ parameters, result }) => {
    out.byte(FUNCTION_TYPE)
    out.types(parameters)
    out.types(result ? [result] : [])
  })
  const imports = [
    { name: 'memory', kind: KINDS.memory, type: isMemoryShared ? SHARED_LIMITS : [0, 0] },
    { name: 'table', kind: KINDS.table, type: [FUNCTION_REFERENCE, 0, 0] },
    { name: 'global', kind: KINDS.global, type: [TYPE_CODES.i64, 1] },
    ...[...imported.keys()].map((name, index) => ({ name, kind: KINDS.function, type: importedTypes[index] })),
  ]
  out.section(SECTIONS.imports, imports, ({ name, kind, type }) => {
    out.name(IMPORT_SOURCE)
    out.name(name)
    out.byte(kind)
    if (typeof type === 'number') out.unsigned(type)
    else out.append(type)
  })
  out.section(SECTIONS.functions, definedTypes, (type) => out.unsigned(type))
  out.section(SECTIONS.exports, [...defined.keys()], (name) => {
    out.name(name)
    out.byte(KINDS.function)
    out.unsigned(indices.get(name)!)
  })
  if (bodies.some((body) => body.startsOptimized)) {
    out.section('compilationHints', bodies, (body) => {
      out.byte(body.startsOptimized ? COMPILATION.optimized : COMPILATION.usual)
    })
  }
  out.section('metadata.code.branch_hint', bodies, (body, index) => out.branchHints(imported.size + index, body))
  out.section(SECTIONS.code, bodies, (body) => out.body(body))
  return out.contents()
}

class Types {
  readonly all: Signature[] = []
  private readonly indices = new Map<string, number>()

  indexOf(signature: Signature): number {
    const key = describeSignature(signature)
    if (!this.indices.has(key)) this.indices.set(key, this.all.push(signature) - 1)
    return this.indices.get(key)!
  }
}

/** A body starts with the number of its locals, in a blank, and two bytes for each. A hint's place counts them. */
const headSizeOf = ({ locals, signature }: Writer) => 4 + 2 * (locals.length - signature.parameters.length)

class ModuleBytes extends Bytes {
  /** A section with a name is a custom one. */
  section<Item>(id: number | string, items: Item[], write: (item: Item, index: number) => void): void {
    this.byte(typeof id === 'number' ? id : SECTIONS.custom)
    const size = this.blank()
    if (typeof id === 'string') this.name(id)
    this.unsigned(items.length)
    items.forEach(write)
    this.fillSize(size)
  }

  name(name: FunctionName): void {
    const ascii = String(name)
    this.unsigned(ascii.length)
    for (let at = 0; at < ascii.length; at++) this.byte(ascii.charCodeAt(at))
  }

  types(types: LocalType[]): void {
    this.unsigned(types.length)
    types.forEach((type) => this.byte(TYPE_CODES[type]))
  }

  branchHints(index: number, body: Writer): void {
    const { hints } = body
    const head = headSizeOf(body)
    this.unsigned(index)
    this.unsigned(hints.length)
    for (let place = 0; place < hints.length; place++) {
      this.unsigned(head + (hints[place] >> 1))
      const array = this.reserve(2)
      array[this.length++] = 1
      array[this.length++] = hints[place] & 1
    }
  }

  body(body: Writer): void {
    const { locals, signature } = body
    const size = this.blank()
    this.fill(this.blank(), locals.length - signature.parameters.length)
    const array = this.reserve(2 * locals.length)
    for (let local = signature.parameters.length; local < locals.length; local++) {
      array[this.length++] = 1
      array[this.length++] = TYPE_CODES[locals[local]]
    }
    this.append(body.contents())
    this.byte(Code.end)
    this.fillSize(size)
  }
}
