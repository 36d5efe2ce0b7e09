/** What the hot tier has learnt about each procedure's code. Nothing is worked out until it is asked for. */
import { decodeProcedure, NONE, type Instruction } from '../../bytecode/instructions.js'
import { procedureAt } from '../../bytecode/program.js'
import { canReachForeign } from '../interpreter/call-graph.js'
import type { Machine } from '../machine.js'
import type { Region } from './functions.js'
import { findLiveRegisters, registersIn } from './liveness.js'
import { findLoops, jumpTargets, type Loop } from './loops.js'

/** What passes one of these stays in the interpreter. `EXCHANGE` and WebAssembly have limits just above them. */
const MAX_PARAMETERS = 500
const MAX_TABLE = 60_000
const MAX_REGISTERS = 8000
const MAX_WEIGHT = 400_000

const TRIVIAL_INSTRUCTIONS = 12

/** A region grows outward from its loop up to this many words. */
const ROOMY_REGION = 4000

function remembered<Result>(compute: (procedure: number) => Result): (procedure: number) => Result {
  const results = new Map<number, Result>()
  return (procedure) => results.get(procedure) ?? results.set(procedure, compute(procedure)).get(procedure)!
}

export function createSurvey({ program, graph, canWait }: Machine) {
  const { procedures, tables } = program
  const instructionsOf = remembered((procedure) => decodeProcedure(program, procedures[procedure]))
  const loopsOf = remembered((procedure) => findLoops(instructionsOf(procedure)))
  const targetsOf = remembered((procedure) => jumpTargets(instructionsOf(procedure)))
  const mayWait = (instruction: Instruction) => canWait && canReachForeign(program, graph, instruction)
  const liveOf = remembered((procedure) => findLiveRegisters(instructionsOf(procedure), mayWait))

  /** The registers that a call which may wait must keep. */
  const liveAfter = ({ position, next }: Instruction) => registersIn(liveOf(procedureAt(program, position)).get(next)!)

  /** The work of compiling these instructions, in words of plain code, or Infinity if they cannot be translated. */
  function weigh(procedure: number, instructions: Instruction[]): number {
    const { parameters, registers } = procedures[procedure]
    let jumps = 0
    for (const instruction of instructions) {
      const { opcode, list } = instruction
      if (mayWait(instruction)) jumps++
      if (list.length > (opcode.list === 'targets' ? MAX_TABLE : MAX_PARAMETERS)) return Infinity
      if (opcode.targetIndex >= 0) jumps += 1 + list.length
    }
    // V8 keeps every local for every block.
    const weight = instructions.at(-1)!.next - instructions[0].position + (registers.length * jumps) / 4
    const fits = parameters.length <= MAX_PARAMETERS && registers.length <= MAX_REGISTERS && weight <= MAX_WEIGHT
    return fits ? weight : Infinity
  }

  const weightOf = remembered((procedure) => weigh(procedure, instructionsOf(procedure)))

  /** Whether interpreting a call of it is quicker than crossing to the other tier. */
  function isTrivial(procedure: number): boolean {
    const instructions = instructionsOf(procedure)
    return (
      instructions.length <= TRIVIAL_INSTRUCTIONS &&
      instructions.every(({ opcode }) => opcode.result !== 'call') &&
      loopsOf(procedure).byStart.size === 0
    )
  }

  /** The instructions to translate for the loop at `entry`: those of the loops around it too, and on towards `end`. */
  function surroundingsOfLoop(procedure: number, entry: number, end = 0): Instruction[] {
    let loop: Loop = loopsOf(procedure).byStart.get(entry)!
    while (loop.parent && loop.parent.end - loop.parent.start <= ROOMY_REGION) loop = loop.parent
    const all = instructionsOf(procedure)
    const first = all.findIndex(({ position }) => position === loop.start)
    const least = Math.max(loop.end, Math.min(end, loop.start + ROOMY_REGION, procedures[procedure].end))
    // The interpreter can take over only at the target of a jump.
    const canEnd = ({ next, opcode }: Instruction) =>
      next >= least && (!opcode.continues || targetsOf(procedure).has(next))
    return all.slice(first, all.findIndex(canEnd) + 1)
  }

  function calleesOf(instructions: Instruction[]): number[] {
    const callees: number[] = []
    const seenTables = new Set<number>()
    for (const { opcode, operands } of instructions) {
      if (opcode.family === 'call') callees.push(operands[1])
      if (opcode.family !== 'callTable' || seenTables.has(operands[1])) continue
      seenTables.add(operands[1])
      for (const entry of tables[operands[1]].entries) if (entry !== NONE) callees.push(entry)
    }
    return callees
  }

  const canReturn = (procedure: number) =>
    instructionsOf(procedure).some(({ opcode }) => opcode.family.startsWith('return'))

  const loopAround = (procedure: number, position: number) => loopsOf(procedure).around(position)

  const regionOf = (procedure: number, instructions: Instruction[], entry: number): Region => ({
    instructions,
    entry,
    live: liveOf(procedure),
  })

  return {
    instructionsOf,
    weigh,
    weightOf,
    isTrivial,
    surroundingsOfLoop,
    loopAround,
    canReturn,
    calleesOf,
    regionOf,
    mayWait,
    liveAfter,
  }
}

export type Survey = ReturnType<typeof createSurvey>
