/** Translates a whole procedure, or the part of one that holds a running loop, to a WebAssembly function. */
import type { Instruction } from '../../bytecode/instructions.js'
import type { Procedure, RegisterType, Signature } from '../../bytecode/program.js'
import { RETURNED } from '../machine.js'
import {
  contextOf,
  FRAME_HEADER,
  frameSizeOf,
  MAX_SMALL_FRAME,
  STACK_MARGIN,
  STACK_PER_ROOM_SHIFT,
  withContext,
} from './convention.js'
import { writeUnwinding } from './calls.js'
import { findChoices, withoutArms, writeChoice } from './choices.js'
import { writeHandOver, type CallService } from './crossings.js'
import { guessHints } from './hints.js'
import { writeInstruction } from './instructions.js'
import { findLanes } from './lanes.js'
import { registersIn, registersWritten } from './liveness.js'
import { estimateFrame } from './native-stack.js'
import { Structure, type Parts } from './structure.js'
import {
  countStep,
  loadSteps,
  registerValue,
  saveSteps,
  setRegister,
  storeInExchange,
  valueOf,
  type Surroundings,
  type Translation,
} from './translation.js'
import { writeVectorLoop } from './vectors.js'
import { Writer, type Value } from './wasm/writer.js'

/** A run of a procedure's instructions that the interpreter can enter at one of its loops. */
export interface Region {
  instructions: Instruction[]
  entry: number
  live: Map<number, bigint>
}

/** It takes the interpreter's registers and frame, the top of the stack and the room, and gives a position. */
const REGION_SIGNATURE: Signature = { parameters: ['i32', 'i32', 'i32', 'i32'], result: 'i32' }

function begin(
  surroundings: Surroundings,
  procedure: Procedure,
  signature: Signature,
  firstRegister: number,
): Translation {
  const out = new Writer(signature)
  for (const type of procedure.registers.slice(out.locals.length - firstRegister)) out.locals.push(type)
  out.local('$next', 'i64')
  out.local('$steps', 'i64')
  return { ...surroundings, out, procedure, firstRegister }
}

const hasCalls = (instructions: Instruction[]) => instructions.some(({ opcode }) => opcode.result === 'call')

/** What a call adds to the context: the stack grows, and the room shrinks. */
function growthOf(procedure: Procedure, instructions: Instruction[], frameSize: number): Value {
  return { kind: 'bits', type: 'i64', low: frameSize, high: -estimateFrame(procedure, instructions) }
}

function writeBody(
  translation: Translation,
  instructions: Instruction[],
  writeReturn: (value: Value | undefined) => void,
  border?: Parts['border'],
): void {
  const { out, procedure } = translation
  const hintOf = guessHints(translation, instructions)
  const choices = findChoices(instructions)
  loadSteps(translation)
  new Structure(out, withoutArms(instructions, choices), {
    border,
    beforeLoop(body) {
      const lanes = translation.countsSteps ? undefined : findLanes(body)
      if (lanes) writeVectorLoop(translation, lanes)
    },
    repeat: translation.countsSteps ? (position) => countStep(translation, position) : undefined,
    instruction(instruction, structure) {
      const { position, opcode, operands } = instruction
      if (choices.has(position)) return writeChoice(translation, instruction, choices.get(position)!)
      if (opcode.family !== 'return' && opcode.family !== 'returnVoid') {
        const hint = opcode.targetIndex < 0 ? undefined : hintOf(instruction)
        writeInstruction(translation, instruction, structure, hint)
        if (translation.mayWait(instruction)) writeUnwinding(translation, instruction, writeReturn)
        return
      }
      saveSteps(translation)
      writeReturn(procedure.result && valueOf(translation, procedure.result, operands[0]))
    },
  }).write()
}

export function translateProcedure(surroundings: Surroundings, index: number, instructions: Instruction[]): Writer {
  const procedure = surroundings.program.procedures[index]
  const translation = begin(surroundings, procedure, withContext(procedure), 1)
  const { out, stackEnd } = translation
  const frameSize = frameSizeOf(procedure)

  function handOverIf(service: CallService, test: string, ...operands: Value[]): void {
    out.write(test, operands)
    out.openIf(false)
    writeHandOver(out, service, index)
    out.close()
  }

  out.name('$context', 0)
  if (hasCalls(instructions)) handOverIf('callAgain', '(i64.lt_s $context 0L)')
  out.write(`(set $next (i64.add $context a)) (set $frame (add (wrap_i64 $context) ${FRAME_HEADER}))`, [
    growthOf(procedure, instructions, frameSize),
  ])
  if (frameSize > MAX_SMALL_FRAME) {
    handOverIf('interpret', '(gt_u (wrap_i64 $next) a)', stackEnd - STACK_MARGIN)
    out.write(
      `(set $room (shr_u (sub a (wrap_i64 $next)) ${STACK_PER_ROOM_SHIFT}))
       (if (lt_s $room (wrap_i64 (i64.shr_s $next 32L))) (set $next ${contextOf('(wrap_i64 $next)', '$room')}))`,
      [stackEnd - STACK_MARGIN],
    )
  }
  writeBody(translation, instructions, (value) => out.write(value === undefined ? '(return)' : '(return a)', [value!]))
  return out
}

export function translateRegion(surroundings: Surroundings, procedure: Procedure, region: Region): Writer {
  const { instructions, entry, live } = region
  const translation = begin(surroundings, procedure, REGION_SIGNATURE, REGION_SIGNATURE.parameters.length)
  const { out } = translation
  const written = registersWritten(instructions)
  // A call may run the same procedure in the interpreter, over the registers that the region leaves alone.
  const changed = hasCalls(instructions) ? -1n : written

  function forEachRegister(set: bigint, visit: (register: number, type: RegisterType) => void): void {
    for (const register of registersIn(set)) visit(register, procedure.registers[register])
  }

  const load = (set: bigint) =>
    forEachRegister(set, (register, type) => {
      out.write(`(${type}.load a $registers)`, [8 * register])
      setRegister(translation, register)
    })

  function leave(position: number): void {
    forEachRegister(live.get(position)! & changed, (register, type) => {
      out.write(`(${type}.store a $registers b)`, [8 * register, registerValue(translation, register)])
    })
    saveSteps(translation)
    out.write('(return a)', [position])
  }

  function writeReturn(value: Value | undefined): void {
    if (value !== undefined) storeInExchange(out, 0, procedure.result!, value)
    out.write(`(return ${RETURNED})`)
  }

  for (const [index, name] of ['$registers', '$frame', '$top', '$room'].entries()) out.name(name, index)
  out.write(`(set $next (i64.add ${contextOf('$top', '$room')} a))`, [growthOf(procedure, instructions, 0)])
  load(live.get(entry)! & ~written)
  writeBody(translation, instructions, writeReturn, { entry, arrive: () => load(live.get(entry)! & written), leave })
  return out
}
