/** Translates a procedure's bytecode to the interpreter's own code, when it is first called. */
import { Assembler } from './assembler.js'
import { Op } from './dispatch.js'
import { fuse } from './fuse.js'
import type { Image } from './image.js'
import { select } from './select.js'

export function link(image: Image, number: number): void {
  const out = new Assembler(image, number)
  const { routine, procedure, instructions } = out
  const labels = (routine.labels = new Map<number, number>())
  routine.body = image.length
  out.begin(procedure.start)
  if (out.fixedFrame === undefined) out.emit(Op.pushFrame, out.frameCell >> 2, procedure.memory)
  else image.machine.words[out.frameCell >> 2] = out.fixedFrame
  if (image.observed) out.emit(Op.observeStart, number)
  while (out.index < instructions.length) {
    const instruction = instructions[out.index]
    if (out.targets.has(instruction.position)) labels.set(instruction.position, image.length)
    out.begin(instruction.position)
    const fused = fuse(out, instruction)
    if (fused === 0) select(out, instruction)
    out.index += Math.max(fused, 1)
  }
  out.resolveJumps(labels)
}
