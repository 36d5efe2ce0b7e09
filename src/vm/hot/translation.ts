/** What all the parts that write one translated function share. */
import { CONSTANT, IMMEDIATE, modeOf, NONE, payloadOf, REGISTER } from '../../bytecode/instructions.js'
import type { BytecodeProgram, Procedure, RegisterType } from '../../bytecode/program.js'
import { EXCHANGE } from '../layout.js'
import type { CodeFacts } from './code-facts.js'
import { raise, serve } from './convention.js'
import { POSITION_OPERAND } from './wasm/text.js'
import { localAt, text, type Value, type Writer } from './wasm/writer.js'

/** The settings that change what code is written. */
export interface CodeSettings {
  stackEnd: number
  countsSteps: boolean
  isTimed: boolean
  stagesOutput: boolean
  canWait: boolean
}

/** What a translation needs to know about the rest of the program. */
export interface Surroundings extends CodeSettings {
  program: BytecodeProgram
  facts: CodeFacts
  /** Whether calls of the procedure are taken to be so few that their speed does not matter. */
  isRare(procedure: number): boolean
  /** Whether it has code, or is getting it in the same module. */
  isTranslated(procedure: number): boolean
  /** As in `linker.ts`. */
  slotsFor(procedures: number[] | number): number
}

export interface Translation extends Surroundings {
  out: Writer
  procedure: Procedure
  /** The local that holds register 0. The others follow it. */
  firstRegister: number
  /** `$frame`, the address of the frame's memory, and `$next`, the context for a call. */
  frame: Value
  next: Value
}

export const registerValue = ({ firstRegister }: Translation, register: number): Value =>
  localAt(firstRegister + register)

export function valueOf(translation: Translation, type: RegisterType, word: number): Value {
  const payload = payloadOf(word)
  switch (modeOf(word)) {
    case REGISTER:
      return localAt(translation.firstRegister + payload)
    case IMMEDIATE:
      return payload
    case CONSTANT: {
      const { constants } = translation.program
      const low = constants[2 * payload]
      return type === 'i32' ? low : { kind: 'bits', type, low, high: constants[2 * payload + 1] }
    }
    default:
      return text('(add $frame a)', payload)
  }
}

/** Makes `p` stand for the position. */
export function at(position: number, operands: Value[] = []): Value[] {
  operands[POSITION_OPERAND] = position
  return operands
}

/** Takes a value from the stack. */
export function setRegister({ out, firstRegister }: Translation, register: number): void {
  if (register === NONE) out.write('(drop)')
  else out.set(firstRegister + register)
}

export function storeInExchange(out: Writer, place: number, type: RegisterType, value: Value): void {
  out.write(`(${type}.store a 0 b)`, [EXCHANGE + 8 * place, value])
}

export const fromExchange = (place: number, type: RegisterType): Value =>
  text(`(${type}.load a 0)`, EXCHANGE + 8 * place)

// Under a limit on steps or time, the steps that are left stay in a local, and pass through the global at calls and returns.

export function countStep({ out, countsSteps, isTimed }: Translation, position: number): void {
  if (!countsSteps) return
  const whenNoneLeft = isTimed ? `(drop ${serve('moreSteps')}) (set $steps (global.get))` : raise('stepLimit')
  out.write(`(rarely (i64.lt_s (tee $steps (i64.sub $steps 1L)) 0L) ${whenNoneLeft})`, at(position))
}

export function saveSteps({ out, countsSteps }: Translation): void {
  if (countsSteps) out.write('(global.set $steps)')
}

export function loadSteps({ out, countsSteps }: Translation): void {
  if (countsSteps) out.write('(set $steps (global.get))')
}
