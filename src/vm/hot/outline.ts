/**
 * What one pass over a run of instructions tells. The translator is cold JavaScript when it runs, and each further pass
 * would add a tenth to its time, so the other files look only at the few instructions that are listed here.
 */
import type { Instruction } from '../../bytecode/instructions.js'
import { findLoops, type Loops } from './loops.js'

export interface Outline {
  instructions: Instruction[]
  start: number
  end: number
  /** The indices of the instructions that can jump. */
  jumps: number[]
  /** How many of those jump to each position. */
  arrivals: Map<number, number>
  loops: Loops
  /** Of procedures, through tables and of externs. */
  calls: Instruction[]
  mostArguments: number
  mostTargets: number
  canReturn: boolean
  /** Whether it has an instruction that ends the program with an error. */
  canFail: boolean
  /** Whether it reads or writes the global in which a thrown error waits. */
  touchesError: boolean
}

/** `error` is the operand that names that global. */
export function outlineOf(instructions: Instruction[], error: number): Outline {
  const jumps: number[] = []
  const arrivals = new Map<number, number>()
  const backward: Instruction[] = []
  const calls: Instruction[] = []
  const arrive = (target: number) => arrivals.set(target, (arrivals.get(target) ?? 0) + 1)
  const start = instructions[0].position
  let mostArguments = 0
  let mostTargets = 0
  let canReturn = false
  let canFail = false
  let touchesError = false
  for (let index = 0; index < instructions.length; index++) {
    const instruction = instructions[index]
    const { opcode } = instruction
    if (opcode.targetIndex >= 0) {
      const target = instruction.operands[opcode.targetIndex]
      jumps.push(index)
      arrive(target)
      // Only a switch has a list of targets, and they all lie ahead.
      if (opcode.list) instruction.list.forEach(arrive)
      if (instruction.list.length > mostTargets) mostTargets = instruction.list.length
      if (target <= instruction.position && target >= start) backward.push(instruction)
    } else if (opcode.result === 'call') {
      calls.push(instruction)
      if (instruction.list.length > mostArguments) mostArguments = instruction.list.length
    } else if (!opcode.continues) {
      if (isReturn(instruction)) canReturn = true
      else canFail = true
    } else if (instruction.operands[0] === error) touchesError = true
  }
  const end = instructions[instructions.length - 1].next
  const loops = findLoops(backward)
  return {
    instructions,
    start,
    end,
    jumps,
    arrivals,
    loops,
    calls,
    mostArguments,
    mostTargets,
    canReturn,
    canFail,
    touchesError,
  }
}

export const isReturn = ({ opcode: { family } }: Instruction): boolean => family === 'return' || family === 'returnVoid'
