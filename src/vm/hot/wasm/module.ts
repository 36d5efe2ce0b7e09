/** Links functions into the bytes of a WebAssembly module. */
import type { Signature } from '../../../bytecode/program.js'
import { pushUnsigned, TYPE_CODES } from './encoding.js'
import type { Writer } from './writer.js'

/** A module imports `memory`, `table`, `global` and the functions that it does not define, all from here. */
export const IMPORT_SOURCE = 'vm'

const PREAMBLE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]
const SECTIONS = { custom: 0, types: 1, imports: 2, functions: 3, exports: 7, code: 10 }

/** A shared memory must state its largest size: here 65,536 pages, which is any. */
const SHARED_LIMITS = [3, 0, 0x80, 0x80, 4]

export const describeSignature = ({ parameters, result }: Signature): string => `${parameters}>${result ?? ''}`

function unsigned(value: number): number[] {
  const bytes: number[] = []
  pushUnsigned(bytes, value)
  return bytes
}

const sized = (bytes: number[]) => unsigned(bytes.length).concat(bytes)
const listOf = (items: number[][]) => unsigned(items.length).concat(...items)
const nameOf = (ascii: string) => sized(ascii.split('').map((character) => character.charCodeAt(0)))
const importOf = (name: string, ...description: number[]) => nameOf(IMPORT_SOURCE).concat(nameOf(name), description)
const section = (id: number, bytes: number[]) => [id].concat(sized(bytes))

/** Every defined function is exported under its name. */
export function encodeModule(
  imported: Map<string, Signature>,
  defined: Map<string, Writer>,
  isMemoryShared: boolean,
): Uint8Array<ArrayBuffer> {
  const types: number[][] = []
  const typeIndices = new Map<string, number>()
  function typeIndexOf(signature: Signature): number {
    const key = describeSignature(signature)
    if (!typeIndices.has(key)) {
      const parameters = sized(signature.parameters.map((type) => TYPE_CODES[type]))
      const results = signature.result ? [1, TYPE_CODES[signature.result]] : [0]
      typeIndices.set(key, types.push([0x60].concat(parameters, results)) - 1)
    }
    return typeIndices.get(key)!
  }

  const indices = new Map([...imported.keys(), ...defined.keys()].map((name, index) => [name, index]))
  const imports = [
    importOf('memory', 2, ...(isMemoryShared ? SHARED_LIMITS : [0, 0])),
    importOf('table', 1, 0x70, 0, 0),
    importOf('global', 3, TYPE_CODES.i64, 1),
  ]
  imported.forEach((signature, name) => imports.push(importOf(name, 0, ...unsigned(typeIndexOf(signature)))))

  const functions: number[][] = []
  const exports: number[][] = []
  const hinted: number[][] = []
  const bodies: number[][] = []
  defined.forEach(({ signature, locals, bytes, references, hints }, name) => {
    const index = unsigned(indices.get(name)!)
    functions.push(unsigned(typeIndexOf(signature)))
    exports.push(nameOf(name).concat(0, index))
    for (const { at, to } of references) {
      const target = typeof to === 'string' ? indices.get(to)! : typeIndexOf(to)
      bytes[at] = (target & 0x7f) | 0x80
      bytes[at + 1] = ((target >> 7) & 0x7f) | 0x80
      bytes[at + 2] = target >> 14
    }
    const head = listOf(locals.slice(signature.parameters.length).map((type) => [1, TYPE_CODES[type]]))
    bodies.push(sized(head.concat(bytes, 0x0b)))
    const entries = index.concat(unsigned(hints.length))
    for (const { at, taken } of hints) {
      pushUnsigned(entries, head.length + at)
      entries.push(1, taken ? 1 : 0)
    }
    hinted.push(entries)
  })

  return new Uint8Array(
    PREAMBLE.concat(
      section(SECTIONS.types, listOf(types)),
      section(SECTIONS.imports, listOf(imports)),
      section(SECTIONS.functions, listOf(functions)),
      section(SECTIONS.exports, listOf(exports)),
      section(SECTIONS.custom, nameOf('metadata.code.branch_hint').concat(listOf(hinted))),
      section(SECTIONS.code, listOf(bodies)),
    ),
  )
}
