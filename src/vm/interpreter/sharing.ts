/**
 * Lets a host's instances of one program link each procedure once between them. Linking is most of what a first call
 * costs, and its result does not depend on the instance. So a copy of the fullest image is kept with the program, and a
 * new instance runs on that very copy until it has to change it.
 */
import type { BytecodeProgram } from '../../bytecode/program.js'
import type { Machine } from '../machine.js'
import { createImage, MARGIN, redirect, type Image } from './image.js'

/** It must not keep an instance alive. */
type Model = Omit<Image, 'machine'>

/** Code that can wait is linked differently, so each program has two. */
const models = [new WeakMap<BytecodeProgram, Model>(), new WeakMap<BytecodeProgram, Model>()]

const modelsFor = ({ canWait }: Machine) => models[Number(canWait)]

export function imageFor(machine: Machine, observed: boolean): Image {
  const model = machine.startsSmall && !observed ? modelsFor(machine).get(machine.program) : undefined
  if (!model) return createImage(machine, observed)
  const { presets } = model
  for (let at = 0; at < presets.length; at += 2) machine.words[presets[at]] = presets[at + 1]
  return { ...model, machine }
}

/** Comes before any change to an image. */
export function unshare(image: Image): void {
  if (image.isShared) Object.assign(image, copyOf(image))
}

/** Keeps what has been linked for later instances, if it is more than they would get. */
export function offerImage({ machine, ...parts }: Image): void {
  const kept = modelsFor(machine)
  if (!machine.startsSmall || parts.observed || parts.length <= (kept.get(machine.program)?.length ?? 0)) return
  const model = copyOf(parts)
  // Translated code belongs to one instance.
  for (const routine of model.routines) if (routine.body !== 0) redirect(model, routine, routine.body)
  kept.set(machine.program, { ...model, isShared: true })
}

function copyOf<Parts extends Model>(image: Parts): Parts {
  return {
    ...image,
    code: image.code.slice(0, image.length + MARGIN),
    routines: image.routines.map((routine) => ({ ...routine, references: [...routine.references] })),
    origins: [...image.origins],
    loops: new Map(image.loops),
    slowOperations: [...image.slowOperations],
    integers: new Map(image.integers),
    constants: new Map(image.constants),
    presets: [...image.presets],
    isShared: false,
  }
}
