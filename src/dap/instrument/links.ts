/** Makes each procedure that has points keep its link, and each call of one say how its arguments were written. */
import type { Instruction } from '../../compiler/ir/instructions.js'
import { SCALARS, type StructLayout } from '../../compiler/ir/layout.js'
import type { Address, CallMap, Module, Operand, Procedure } from '../../compiler/ir/module.js'
import { Builder, inside, int, NULL_POINTER, pointee } from '../../compiler/lower/builder.js'
import { closureShapeOf } from '../../compiler/lower/memory/layouts.js'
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
  for (const { source, lowered } of facts.procedures.values()) {
    const maker = source.generator && facts.procedures.get(source.enclosing!)?.lowered
    if (maker) keepMap(lowering, probes, maker, lowered, closureShapeOf(lowering, source).layout)
  }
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

/** Puts code before a procedure's own, and `leaving` before each of its returns. */
function surround(
  lowering: Lowering,
  procedure: Procedure,
  entering: (builder: Builder) => void,
  leaving?: (builder: Builder, result: Operand | undefined) => void,
): void {
  const body = procedure.blocks
  procedure.blocks = []
  const builder = new Builder(lowering, procedure)
  entering(builder)
  builder.jump(body[0])
  for (const block of body) {
    const { terminator } = block
    builder.enter(block)
    if (terminator.op !== 'return' || !leaving) continue
    leaving(builder, terminator.value)
    builder.leave(terminator.value)
  }
}

/** A generator's arguments were given to the call that made it, so it keeps that call's map in a field of its own. */
function keepMap(lowering: Lowering, probes: Probes, maker: Procedure, body: Procedure, layout: StructLayout): void {
  const field = layout.fields.push({ name: 'map', layout: SCALARS.i32 }) - 1
  const mapIn = (box: Operand): Address => inside(pointee(box, layout), field)
  const mapOfCall = (builder: Builder): Address => inside(probes.topLink(builder), LINK.map)
  const keep = (builder: Builder, box: Operand = NULL_POINTER): void =>
    builder.when(builder.compare('notEqual', box, NULL_POINTER), () => builder.transfer(mapIn(box), mapOfCall(builder)))
  surround(lowering, maker, () => {}, keep)
  surround(lowering, body, (builder) => builder.transfer(mapOfCall(builder), mapIn(body.parameters.at(-1)!)))
}

function addLink(lowering: Lowering, procedure: Procedure, probes: Probes, isEntry: boolean): void {
  const [top, map] = [STATE.top, STATE.map].map((word) => inside(probes.state, word))
  let link: Address
  function entering(builder: Builder): void {
    link = builder.slot(LINK_LAYOUT)
    builder.emit({ op: 'clearMemory', address: link })
    builder.transfer(inside(link, LINK.caller), top)
    builder.transfer(inside(link, LINK.map), map)
    builder.store(map, int(0))
    builder.store(top, builder.pointerTo(link))
    const records = [probes.state, probes.armed, probes.globals]
    if (isEntry) probes.call(builder, '#started', ...records.map((record) => builder.pointerTo(record)))
  }
  function leaving(builder: Builder): void {
    builder.transfer(top, inside(link, LINK.caller))
    const watch = builder.load(inside(link, LINK.watch))
    builder.when(builder.compare('notEqual', watch, int(0)), () => probes.call(builder, '#returned'))
  }
  surround(lowering, procedure, entering, isEntry ? undefined : leaving)
}
