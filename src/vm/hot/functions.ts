/** Translates a whole procedure, or the part of one that holds a running loop, to a WebAssembly function. */
import type { Instruction } from '../../bytecode/instructions.js'
import type { Procedure, Signature } from '../../bytecode/program.js'
import { RETURNED } from '../machine.js'
import { writeCall, writeHostCall, writeUnwinding } from './calls.js'
import { choiceAt, writeChoice, type Choice } from './choices.js'
import {
  contextOf,
  FRAME_HEADER,
  frameSizeOf,
  MAX_SMALL_FRAME,
  STACK_MARGIN,
  STACK_PER_ROOM_SHIFT,
  withContext,
} from './convention.js'
import { writeHandOver, type CallService } from './crossings.js'
import { guessHints } from './hints.js'
import { writeJump, writeOperation } from './instructions.js'
import { findLanes } from './lanes.js'
import { estimateFrame } from './native-stack.js'
import type { Outline } from './outline.js'
import { Structure, type Parts } from './structure.js'
import { templateOf } from './templates.js'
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
import { localAt, Writer, type Value } from './wasm/writer.js'

/** A part of a procedure that takes a running call over from the interpreter, at the loop that starts at `entry`. */
export interface Region {
  procedure: number
  outline: Outline
  entry: number
}

/** It takes the interpreter's registers and frame, the top of the stack and the room, and gives a position. */
const REGION_SIGNATURE: Signature = { parameters: ['i32', 'i32', 'i32', 'i32'], result: 'i32' }
const REGION_PARAMETERS = ['$registers', '$frame', '$top', '$room']

/** A little more than the bytes that a word of bytecode usually becomes. */
const BYTES_PER_WORD = 6

const ENTER_FRAME = `(set $next (i64.add $context a)) (set $frame (add (wrap_i64 $context) ${FRAME_HEADER}))`

function begin(
  surroundings: Surroundings,
  procedure: Procedure,
  { start, end }: Outline,
  signature: Signature,
  ownParameters: string[],
): Translation {
  const out = new Writer(signature, 256 + BYTES_PER_WORD * (end - start))
  const firstRegister = ownParameters.length
  const { registers } = procedure
  ownParameters.forEach((name, index) => out.name(name, index))
  for (let index = out.locals.length - firstRegister; index < registers.length; index++)
    out.locals.push(registers[index])
  if (surroundings.countsSteps) out.local('$steps', 'i64')
  const frame = localAt(out.local('$frame'))
  const next = localAt(out.local('$next', 'i64'))
  // Spreading would give each translation a shape of its own, and slow every use of it.
  return Object.assign({ out, procedure, firstRegister, frame, next }, surroundings)
}

/** What a call adds to the context: the stack grows, and the room shrinks. */
function growthOf(procedure: Procedure, outline: Outline, frameSize: number): Value {
  return { kind: 'bits', type: 'i64', low: frameSize, high: -estimateFrame(procedure, outline) }
}

function writeBody(
  translation: Translation,
  outline: Outline,
  writeReturn: (value: Value | undefined) => void,
  border?: Parts['border'],
): void {
  const { out, procedure, countsSteps, canWait } = translation
  const { instructions } = outline
  const hintOf = guessHints(outline, translation.facts.error, translation.isRare)
  const choices = new Map<number, Choice>()
  const jumps: Instruction[] = []
  for (let place = 0, covered = 0; place < outline.jumps.length; place++) {
    const index = outline.jumps[place]
    if (index < covered) continue
    const choice = choiceAt(outline, index)
    if (choice) choices.set(index, choice)
    else jumps.push(instructions[index])
    covered = index + (choice ? choice.count : 1)
  }

  function writeInstruction(index: number, structure: Structure): number {
    const instruction = instructions[index]
    const template = templateOf(instruction.opcode)
    switch (template.kind) {
      case 'operation':
      case 'sized':
        writeOperation(translation, instruction, template)
        return 1
      case 'jump':
      case 'switch': {
        const choice = choices.get(index)
        if (choice) writeChoice(translation, instruction, choice)
        else writeJump(translation, instruction, structure, hintOf(index))
        return choice ? choice.count : 1
      }
      case 'return':
        saveSteps(translation)
        writeReturn(procedure.result && valueOf(translation, procedure.result, instruction.operands[0]))
        return 1
    }
    if (template.kind === 'call') writeCall(translation, instruction)
    else writeHostCall(translation, instruction)
    if (canWait && translation.facts.mayWait(instruction)) writeUnwinding(translation, instruction, writeReturn)
    return 1
  }

  function writeVectors(body: Instruction[]): void {
    const lanes = findLanes(body)
    if (lanes) writeVectorLoop(translation, lanes)
  }

  loadSteps(translation)
  new Structure(out, outline, jumps, {
    instruction: writeInstruction,
    beforeLoop: countsSteps ? undefined : writeVectors,
    repeat: countsSteps ? (position) => countStep(translation, position) : undefined,
    border,
  }).write()
}

export function translateProcedure(surroundings: Surroundings, index: number): Writer {
  const procedure = surroundings.program.procedures[index]
  const outline = surroundings.facts.outlineOf(index)
  const translation = begin(surroundings, procedure, outline, withContext(procedure), ['$context'])
  const { out, stackEnd } = translation
  const frameSize = frameSizeOf(procedure)

  function handOverIf(service: CallService, test: string, ...operands: Value[]): void {
    out.write(test, operands)
    out.openIf(false)
    writeHandOver(out, service, index)
    out.close()
  }

  if (outline.calls.length > 0) handOverIf('callAgain', '(i64.lt_s $context 0L)')
  out.write(ENTER_FRAME, [growthOf(procedure, outline, frameSize)])
  if (frameSize > MAX_SMALL_FRAME) {
    handOverIf('interpret', '(gt_u (wrap_i64 $next) a)', stackEnd - STACK_MARGIN)
    out.write(
      `(set $room (shr_u (sub a (wrap_i64 $next)) ${STACK_PER_ROOM_SHIFT}))
       (if (lt_s $room (wrap_i64 (i64.shr_s $next 32L))) (set $next ${contextOf('(wrap_i64 $next)', '$room')}))`,
      [stackEnd - STACK_MARGIN],
    )
  }
  writeBody(translation, outline, (value) => out.write(value === undefined ? '(return)' : '(return a)', [value!]))
  return out
}

export function translateRegion(surroundings: Surroundings, region: Region): Writer {
  const { outline, entry } = region
  const procedure = surroundings.program.procedures[region.procedure]
  const translation = begin(surroundings, procedure, outline, REGION_SIGNATURE, REGION_PARAMETERS)
  const { out, facts } = translation
  const written = new Set(outline.instructions.map(({ result }) => result))

  function load(areWritten: boolean): void {
    for (const register of facts.liveAt(entry)) {
      if (written.has(register) !== areWritten) continue
      out.write(`(${procedure.registers[register]}.load a $registers)`, [8 * register])
      setRegister(translation, register)
    }
  }

  function leave(position: number): void {
    for (const register of facts.liveAt(position)) {
      // A call may run the same procedure in the interpreter, which overwrites even the registers that the region does not.
      if (!written.has(register) && outline.calls.length === 0) continue
      const value = registerValue(translation, register)
      out.write(`(${procedure.registers[register]}.store a $registers b)`, [8 * register, value])
    }
    saveSteps(translation)
    out.write('(return a)', [position])
  }

  function writeReturn(value: Value | undefined): void {
    if (value !== undefined) storeInExchange(out, 0, procedure.result!, value)
    out.write(`(return ${RETURNED})`)
  }

  out.write(`(set $next (i64.add ${contextOf('$top', '$room')} a))`, [growthOf(procedure, outline, 0)])
  load(false)
  writeBody(translation, outline, writeReturn, { entry, arrive: () => load(true), leave })
  return out
}
