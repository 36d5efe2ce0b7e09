/**
 * Tells the optimiser what the prebuilt procedures of a module change, and gives it the bodies of the small ones to
 * inline. So a program that has been checked and lowered for a trial needs neither again.
 *
 * The optimiser takes two layouts for two kinds of memory. So the layout of every type that the program shares with the
 * library is bound to the program's own before any IR is read. Otherwise this would print the size from before:
 *
 *     print(words.size()); words.append("a"); print(words.size())
 */
import { SCALARS, type Layout, type Storage } from '../ir/layout.js'
import type { Procedure } from '../ir/module.js'
import { constantOf, externalProcedure, SITE } from './externals.js'
import type { Body, Outline, Packed, Reference } from './library.js'
import type { StandIns } from './stand-ins.js'

export function describeToOptimizer(standIns: StandIns): void {
  const unpacker = new Unpacker(standIns)
  for (const [line, layout] of standIns.layouts) unpacker.bind(line, layout)
  for (const [line, procedure] of standIns.outlines) unpacker.made.set(line, procedure)
  for (const [line, procedure] of standIns.outlines) unpacker.describe(procedure, unpacker.unpack(line))
  // The set grows as the bodies call further procedures.
  const called = new Set(standIns.outlines.values())
  for (const procedure of called) {
    if (!unpacker.giveBody(procedure)) continue
    for (const instruction of procedure.blocks.flatMap((block) => block.instructions)) {
      if (instruction.op === 'call') called.add(instruction.callee)
      // The back end does without the call if all that it does is free the block.
      else if (instruction.op === 'release') called.add(instruction.end)
    }
  }
}

class Unpacker {
  /** The layout, heap type or procedure of each record. */
  readonly made = new Map<number, object>()
  private readonly outlines = new Map<Procedure, Outline>()

  constructor(private readonly standIns: StandIns) {}

  /** Its parts are bound too, since a base class is no type of its own among those that are shared. */
  bind(line: number, layout: Layout): void {
    if (this.made.has(line)) return
    this.made.set(line, layout)
    if (layout.kind === 'scalar') return
    const parts = layout.kind === 'array' ? [layout.element] : layout.fields.map((field) => field.layout)
    this.standIns.library.record<Packed>(line).references.forEach(([, , kind, inner], index) => {
      if (kind === 'shared') this.bind(inner, parts[index])
    })
  }

  describe(procedure: Procedure, outline: Outline): void {
    const { globals, records } = this.standIns
    // A global that the program does not share is one that it cannot see change.
    const effects = outline.effects?.filter(({ global }) => global === undefined || globals.has(global))
    procedure.external = {
      effects: effects?.map((effect) => ({ ...effect, global: globals.get(effect.global!) })),
      allocates: outline.allocates,
    }
    records.set(procedure, outline.code)
    this.outlines.set(procedure, outline)
  }

  giveBody(procedure: Procedure): boolean {
    const { body, inline } = this.outlines.get(procedure)!
    if (body === undefined) return false
    Object.assign(procedure, this.unpack<Body>(body), { inline })
    return true
  }

  unpack<Root>(line: number): Root {
    const { objects, links, references } = this.standIns.library.record<Packed>(line)
    for (let at = 0; at < links.length; at += 3)
      objects[links[at] as number][links[at + 1]] = objects[links[at + 2] as number]
    for (let at = 0; at < references.length; at++) {
      const reference = references[at]
      objects[reference[0]][reference[1]] = this.resolve(reference[2], reference[3])
    }
    for (let at = 0; at < objects.length; at++) if (objects[at].site === null) objects[at].site = SITE
    return objects[0] as Root
  }

  private resolve(kind: Reference[0], value: Reference[1]): unknown {
    switch (kind) {
      case 'scalar':
        return SCALARS[value as Storage]
      case 'global':
        return this.standIns.globals.get(value as string)
      case 'block':
        return this.standIns.blocks.at(value as number)
      case 'shared':
        if (!this.made.has(value as number)) this.made.set(value as number, this.unpack(value as number))
        return this.made.get(value as number)
      case 'procedure':
        return this.made.get(value as number) ?? this.declare(value as number)
      default:
        return constantOf(kind, value as string)
    }
  }

  private declare(line: number): Procedure {
    const outline = this.unpack<Outline>(line)
    const procedure = externalProcedure(outline.name, outline.parameters, outline.result, outline.returns)
    this.made.set(line, procedure)
    this.describe(procedure, outline)
    return procedure
  }
}
