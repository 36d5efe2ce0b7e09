/**
 * Writes the IR that the optimiser wants of prebuilt procedures into records. It runs when the package is built, and
 * `unpack.ts` reads them. It knows no instruction: it copies objects, and refers to those that have an identity.
 */
import { SCALARS, type HeapType, type Layout } from '../ir/layout.js'
import type { Constant, Global, Procedure, StaticBlock } from '../ir/module.js'
import { spell } from './externals.js'
import type { Effects, Outline, Packed, Reference } from './library.js'
import type { Records } from './records.js'

/** The optimiser seldom inlines more instructions than these, and gains little when it does. */
const SMALL = { withLoop: 60, withoutLoop: 120 }

export interface Packing {
  records: Records
  /** The name of a global that is one of the library's variables. */
  variableNameOf(global: Global): string | undefined
  effectsOf(procedure: Procedure): Effects | undefined
}

/** The IR has something that would not mean the same in another module. */
class Unpackable extends Error {}

/** A path, or a constant that JSON can hold. */
function isPlainData(value: object): boolean {
  if (Array.isArray(value)) return value.every((each) => typeof each === 'number')
  const { kind, value: number } = value as Constant
  return kind === 'constant' && Number.isFinite(number) && !Object.is(number, -0)
}

export const canReturn = ({ blocks }: Procedure): boolean => blocks.some(({ terminator }) => terminator.op === 'return')

export class Packer {
  private readonly lines = new Map<unknown, number>()

  constructor(private readonly packing: Packing) {}

  layoutLine(layout: Layout): number {
    // What a pointer points to is there for readers alone, and may be cyclic.
    return this.once(layout, () =>
      this.pack(layout.kind === 'scalar' ? { kind: 'scalar', storage: layout.storage } : layout),
    )
  }

  outlineLine(procedure: Procedure): number {
    return this.once(procedure, () => {
      const { name, parameters, result, inline, blocks } = procedure
      const allocation = blocks.flatMap((block) => block.instructions).find((each) => each.op === 'allocate')
      const effects = this.packing.effectsOf(procedure)
      const outline: Outline = {
        code: this.packing.records.lineOf(procedure),
        name,
        parameters: parameters.map(({ type }) => type),
        result,
        inline,
        returns: canReturn(procedure),
        effects,
        allocates: allocation?.heapType.kind === 'buffer' ? allocation : undefined,
        body: this.isSmall(procedure) ? this.bodyLine(procedure) : undefined,
      }
      return this.pack(outline)
    })
  }

  private isSmall(procedure: Procedure): boolean {
    if (procedure.inline) return procedure.inline === 'always'
    const { instructions, hasLoop } = this.packing.records.shapeOf(procedure)
    return instructions <= (hasLoop ? SMALL.withLoop : SMALL.withoutLoop)
  }

  private bodyLine({ parameters, slots, blocks, registerCount }: Procedure): number | undefined {
    try {
      return this.packing.records.add(this.pack({ parameters, slots, blocks, registerCount }))
    } catch (error) {
      if (error instanceof Unpackable) return undefined
      throw error
    }
  }

  private bufferLine(heapType: HeapType): number {
    const { kind, name, layout } = heapType
    return this.once(heapType, () => this.pack({ kind, name, layout }))
  }

  private once(key: unknown, make: () => Packed): number {
    return this.packing.records.once(key, make, this.lines)
  }

  private pack(root: object): Packed {
    const numbers = new Map([[root, 0]])
    const packed: Packed = { objects: [], links: [], references: [] }
    // The map grows while it is walked.
    for (const [object, number] of numbers) {
      const copy = (Array.isArray(object) ? [] : {}) as Record<string, unknown>
      packed.objects.push(copy)
      for (const [name, value] of Object.entries(object) as [string, unknown][]) {
        // Only the program's own calls show their maps.
        if (value === undefined || name === 'map') continue
        const key = Array.isArray(object) ? Number(name) : name
        const isCopied = typeof value !== 'object' || isPlainData(value!)
        copy[key] = isCopied ? value : null
        if (isCopied || name === 'site') continue
        const reference = this.referenceTo(name, value!)
        if (!reference && !numbers.has(value!)) numbers.set(value!, numbers.size)
        if (reference) packed.references.push([number, key, ...reference])
        else packed.links.push(number, key, numbers.get(value!)!)
      }
    }
    return packed
  }

  /**
   * Boxes, tables and the globals that lowering makes stay behind a call. Their class numbers, selectors and layouts
   * are the prebuilt code's own, and the optimiser would take them for the program's.
   */
  private referenceTo(name: string, value: object): Reference | undefined {
    if (name === 'table' || name === 'foreign') throw new Unpackable()
    if (['callee', 'end', 'clone', 'separate'].includes(name))
      return ['procedure', this.outlineLine(value as Procedure)]
    const thing = value as Layout | HeapType | Global | StaticBlock | Constant
    switch (thing.kind) {
      case 'scalar':
      case 'struct':
      case 'array':
        return thing.kind === 'scalar' && SCALARS[thing.storage] === thing
          ? ['scalar', thing.storage]
          : ['shared', this.layoutLine(thing)]
      case 'box':
        throw new Unpackable()
      case 'buffer':
        return ['shared', this.bufferLine(thing)]
      case 'global': {
        const variable = this.packing.variableNameOf(thing)
        if (variable === undefined) throw new Unpackable()
        return ['global', variable]
      }
      case 'static':
        return ['block', this.packing.records.blockLine(thing)]
      case 'constant':
        return [thing.type, spell(thing)]
      default:
        return undefined
    }
  }
}
