/** The debugger's globals and hooks in a module, and the few lines of IR that reach them. */
import { SCALARS, type ArrayLayout, type Layout } from '../../compiler/ir/layout.js'
import type { Address, Foreign, Global, Operand } from '../../compiler/ir/module.js'
import { inside, pointee, type Builder } from '../../compiler/lower/builder.js'
import { generatedSite } from '../../compiler/lower/state.js'
import { HOOKS, LINK_LAYOUT, STATE, STATE_LAYOUT, type Hook } from './records.js'

/** An array that is lengthened while the program is lowered. Only the back end asks for its size. */
export const growingArray = (element: Layout): ArrayLayout => ({ kind: 'array', element, count: 1 })

/** The address of an element of such an array, which it now has. */
export function elementAt(array: Address, index: number): Address {
  const layout = array.root.layout as ArrayLayout
  layout.count = Math.max(layout.count, index + 1)
  return inside(array, index)
}

const globalOf = (name: string, layout: Layout): Address & { root: Global } => ({
  root: { kind: 'global', name, layout },
  path: [],
})

export class Probes {
  readonly state = globalOf('debugger', STATE_LAYOUT)
  /** For each point, 1 if it has a breakpoint. */
  readonly armed = globalOf('armed', growingArray(SCALARS.u8))
  readonly globals = globalOf('globals', growingArray(SCALARS.ptr))
  readonly foreigns = new Map(
    Object.entries(HOOKS).map(([name, parameters]): [string, Foreign] => [
      name,
      { name, parameters: parameters.map((name) => ({ name, type: 'int' })), site: generatedSite(name) },
    ]),
  )

  topLink(builder: Builder): Address {
    return pointee(builder.load(inside(this.state, STATE.top)), LINK_LAYOUT)
  }

  call(builder: Builder, hook: Hook, ...pointers: Operand[]): void {
    const addresses = pointers.map((pointer) => builder.convert('bits', pointer, 'i32'))
    builder.emit({ op: 'callForeign', foreign: this.foreigns.get(hook)!, arguments: addresses })
  }
}
