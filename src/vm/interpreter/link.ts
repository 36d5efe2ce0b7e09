/** Translates a procedure's bytecode to the interpreter's own code, when it is first called. */
import { NONE } from '../../bytecode/instructions.js'
import { Assembler } from './assembler.js'
import { Op } from './dispatch.js'
import { forwardCells } from './forward.js'
import { translate } from './fuse.js'
import { preset, type Image } from './image.js'
import { observeStep, type Observer } from './observing.js'

export function link(image: Image, number: number, observer?: Observer): void {
  const out = new Assembler(image, number)
  const { routine, procedure } = out
  const labels = (routine.labels = new Map<number, number>())
  routine.body = image.length
  out.begin(procedure.start)
  if (out.fixedFrame === undefined) out.emit(Op.pushFrame, out.frameCell >> 2, procedure.memory)
  else preset(image, out.frameCell >> 2, out.fixedFrame)
  if (image.observed) out.emit(Op.observeStart, number, Op.observed)
  if (out.liveness) forwardCells(out)
  let mark = 0
  while (out.place < out.steps.length) {
    const step = out.steps[out.place]
    if (step.label !== NONE) labels.set(step.label, image.length)
    out.begin(step.position)
    if (observer) mark = observeStep(out, observer, step, mark)
    const count = translate(out, step)
    out.place += count
  }
  out.resolveJumps(labels)
}
