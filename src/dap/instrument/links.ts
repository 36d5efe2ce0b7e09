/** Makes each procedure that has points keep its link, and each call of one say how its arguments were written. */
import type { Instruction } from '../../compiler/ir/instructions.js'
import type { CallMap, Module, Procedure } from '../../compiler/ir/module.js'
import { Builder, inside, int } from '../../compiler/lower/builder.js'
import type { Lowering } from '../../compiler/lower/state.js'
import type { Probes } from './probes.js'
import { LINK, LINK_LAYOUT, STATE, type Facts } from './records.js'

export function addLinks(lowering: Lowering, module: Module, probes: Probes, facts: Facts): void {
  const hasPoints = ({ blocks }: Procedure): boolean =>
    blocks.some(({ instructions }) =>
      instructions.some((each) => each.op === 'load' && each.address.root === probes.state.root),
    )
  const linked = new Set([module.entry, ...module.procedures.filter(hasPoints)])
  for (const procedure of module.procedures) passMaps(procedure, linked, probes, facts)
  for (const procedure of linked) addLink(lowering, procedure, probes, procedure === module.entry)
  module.globals.push(probes.state.root, probes.armed.root, probes.globals.root)
  module.foreigns.push(...probes.foreigns.values())
}

function passMaps({ blocks }: Procedure, linked: Set<Procedure>, { state }: Probes, { maps }: Facts): void {
  for (const block of blocks) {
    block.instructions = block.instructions.flatMap((call): Instruction | Instruction[] => {
      const say = (map?: CallMap): Instruction => {
        const value = int(map ? maps.push(map) - 1 : 0)
        return { op: 'store', address: inside(state, STATE.map), value, site: call.site }
      }
      if (call.op === 'call' && call.map && linked.has(call.callee)) return [say(call.map), call]
      // The table's entry may be one that has no link, and so leaves the number where it is.
      return call.op === 'callTable' && call.map ? [say(call.map), call, say()] : call
    })
  }
}

function addLink(lowering: Lowering, procedure: Procedure, probes: Probes, isEntry: boolean): void {
  const body = procedure.blocks
  procedure.blocks = []
  const builder = new Builder(lowering, procedure)
  const [top, map] = [STATE.top, STATE.map].map((word) => inside(probes.state, word))
  const link = builder.slot(LINK_LAYOUT)
  builder.emit({ op: 'clearMemory', address: link })
  builder.transfer(inside(link, LINK.caller), top)
  builder.transfer(inside(link, LINK.map), map)
  builder.store(map, int(0))
  builder.store(top, builder.pointerTo(link))
  if (isEntry) {
    const records = [probes.state, probes.armed, probes.globals]
    probes.call(builder, '#started', ...records.map((record) => builder.pointerTo(record)))
  }
  builder.jump(body[0])

  for (const block of body) {
    const { terminator } = block
    builder.enter(block)
    if (terminator.op !== 'return' || isEntry) continue
    builder.transfer(top, inside(link, LINK.caller))
    const watch = builder.load(inside(link, LINK.watch))
    builder.when(builder.compare('notEqual', watch, int(0)), () => probes.call(builder, '#returned'))
    builder.leave(terminator.value)
  }
}
