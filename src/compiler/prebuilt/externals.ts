/** What the linker and the optimiser both need of prebuilt code: its site, its procedures and its constants. */
import { encodeLatin1 } from '../../portable/text.js'
import { SCALARS, valueTypeOf, type ValueType } from '../ir/layout.js'
import type { Block, Constant, Procedure, Register, Site, StaticBlock } from '../ir/module.js'
import type { BlockRecord, PrebuiltLibrary } from './library.js'

/** Error locations and call stacks leave the library out, so one site does for all of it. */
export const SITE: Site = { path: '(prebuilt)', line: 0, procedure: 'the library', library: true }

/** In place of a body. It says only whether the procedure returns. */
export const placeholderOf = (returns: boolean): Block[] => [
  { instructions: [], terminator: { op: returns ? 'return' : 'unreachable', site: SITE } },
]

export function externalProcedure(name: string, types: ValueType[], result?: ValueType, returns = true): Procedure {
  const parameters = types.map((type, id): Register => ({ kind: 'register', id, type }))
  const [blocks, registerCount] = [placeholderOf(returns), types.length]
  return { name, site: SITE, parameters, result, slots: [], blocks, registerCount, inline: 'never', external: {} }
}

/** JSON has no bigint, NaN or negative zero. */
export const spell = ({ value }: Constant): string => (Object.is(value, -0) ? '-0' : String(value))

export const constantOf = (type: ValueType, spelt: string): Constant => ({
  kind: 'constant',
  type,
  value: type === 'i64' ? BigInt(spelt) : Number(spelt),
})

/** Each static block is made once, so that a table stands once in the program however many procedures use it. */
export class Blocks {
  private readonly made = new Map<number, StaticBlock>()

  constructor(private readonly library: PrebuiltLibrary) {}

  at(line: number): StaticBlock {
    let block = this.made.get(line)
    if (block) return block
    const { storage, values } = this.library.record<BlockRecord>(line)
    const element = SCALARS[storage]
    const type = valueTypeOf(element)
    const valueOf = (value: string | number) => (typeof value === 'number' ? this.at(value) : constantOf(type, value))
    block = {
      kind: 'static',
      type: 'ptr',
      element,
      values: typeof values === 'string' ? encodeLatin1(values) : values.map(valueOf),
    }
    this.made.set(line, block)
    return block
  }
}
