/** What the hot tier has learnt about each procedure's code. Nothing is worked out until it is asked for. */
import { decodeProcedure, encodeValue, IMMEDIATE, NONE, type Instruction } from '../../bytecode/instructions.js'
import { procedureAt } from '../../bytecode/program.js'
import { canReachForeign } from '../interpreter/call-graph.js'
import { liveBefore, livenessOf } from '../liveness.js'
import type { Machine } from '../machine.js'
import { findRare } from './hints.js'
import type { Loop } from './loops.js'
import { outlineOf, type Outline } from './outline.js'

/** Code that passes one of these stays in the interpreter. `EXCHANGE` and WebAssembly have limits just above them. */
const MAX_PARAMETERS = 500
const MAX_TABLE = 60_000
const MAX_REGISTERS = 8000
const MAX_WEIGHT = 400_000

const TRIVIAL_INSTRUCTIONS = 12

/** A running loop is translated with the loops around it, as long as they have no more words than this. */
const ROOMY_REGION = 4000

type LiveRegisters = (position: number) => number[]

export class CodeFacts {
  /** The operand that names the global in which a thrown error waits, or NaN if that is not known. */
  readonly error: number
  private readonly outlines: (Outline | undefined)[]
  private readonly throwers = new Map<number, boolean>()
  private readonly live = new Map<number, LiveRegisters>()

  constructor(private readonly machine: Machine) {
    const { errorAddress } = machine.program
    this.error = errorAddress === undefined ? NaN : encodeValue(IMMEDIATE, errorAddress)
    this.outlines = new Array<undefined>(machine.program.procedures.length)
  }

  outlineOf(procedure: number): Outline {
    const { program } = this.machine
    return (this.outlines[procedure] ??= outlineOf(decodeProcedure(program, program.procedures[procedure]), this.error))
  }

  /** Whether an extern may give a promise during this instruction. */
  mayWait(instruction: Instruction): boolean {
    return this.machine.canWait && canReachForeign(this.machine.program, instruction)
  }

  /** The registers whose values may be read once control has reached `position`. */
  liveAt(position: number): number[] {
    const procedure = procedureAt(this.machine.program, position)
    if (!this.live.has(procedure)) this.live.set(procedure, this.findLive(procedure))
    return this.live.get(procedure)!(position)
  }

  private findLive(procedure: number): LiveRegisters {
    const { instructions } = this.outlineOf(procedure)
    const { registers } = this.machine.program.procedures[procedure]
    const indices = new Map<number, number>()
    instructions.forEach(({ position }, index) => indices.set(position, index))
    const liveness = livenessOf(instructions, indices, registers.length)
    return (position) => (liveness ? liveBefore(liveness, indices.get(position)!, Infinity)! : [...registers.keys()])
  }

  /** The work of compiling a procedure or a part of it, in words of plain code, or Infinity if it cannot be translated. */
  weightOf(procedure: number, part = this.outlineOf(procedure)): number {
    const { parameters, registers } = this.machine.program.procedures[procedure]
    const waits = this.machine.canWait ? part.calls.filter((call) => this.mayWait(call)).length : 0
    // V8 keeps every local for every block.
    const weight = part.end - part.start + (registers.length * (part.jumps.length + part.mostTargets + waits)) / 4
    const fits =
      Math.max(parameters.length, part.mostArguments) <= MAX_PARAMETERS &&
      part.mostTargets <= MAX_TABLE &&
      registers.length <= MAX_REGISTERS
    return fits && weight <= MAX_WEIGHT ? weight : Infinity
  }

  /** Whether every call of it ends in an error, thrown or fatal. */
  alwaysFails(procedure: number): boolean {
    const outline = this.outlineOf(procedure)
    if (!outline.canReturn || !outline.touchesError) return !outline.canReturn
    if (!this.throwers.has(procedure)) this.throwers.set(procedure, findRare(outline, this.error).has(outline.start))
    return this.throwers.get(procedure)!
  }

  hasLoop(procedure: number): boolean {
    return this.outlineOf(procedure).loops.byStart.size > 0
  }

  /** Whether interpreting a call of it is quicker than crossing to the other tier. */
  isTrivial(procedure: number): boolean {
    const { instructions, calls } = this.outlineOf(procedure)
    return instructions.length <= TRIVIAL_INSTRUCTIONS && calls.length === 0 && !this.hasLoop(procedure)
  }

  loopAround(procedure: number, position: number): Loop | undefined {
    return this.outlineOf(procedure).loops.around(position)
  }

  /** The part to translate for the loop at `entry`: the loops around it too, and with `goesOn` what follows them. */
  regionAround(procedure: number, entry: number, goesOn = false): Outline {
    const { instructions, loops, arrivals, end } = this.outlineOf(procedure)
    let loop = loops.byStart.get(entry)!
    while (loop.parent && loop.parent.end - loop.parent.start <= ROOMY_REGION) loop = loop.parent
    const first = instructions.findIndex(({ position }) => position === loop.start)
    const least = goesOn ? Math.max(loop.end, Math.min(loop.start + ROOMY_REGION, end)) : loop.end
    // The interpreter can take over only at the target of a jump.
    const canEnd = ({ next, opcode }: Instruction) => next >= least && (!opcode.continues || arrivals.has(next))
    return outlineOf(instructions.slice(first, instructions.findIndex(canEnd) + 1), this.error)
  }

  calleesOf(calls: Instruction[]): number[] {
    const callees: number[] = []
    const seenTables = new Set<number>()
    for (const { opcode, operands } of calls) {
      if (opcode.family === 'call') callees.push(operands[1])
      if (opcode.family !== 'callTable' || seenTables.has(operands[1])) continue
      seenTables.add(operands[1])
      for (const entry of this.machine.program.tables[operands[1]].entries) if (entry !== NONE) callees.push(entry)
    }
    return callees
  }
}
