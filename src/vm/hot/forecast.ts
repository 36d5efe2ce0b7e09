/**
 * Guesses how many steps a run has still to take, from the counted loops that it is in. In `for i : 1 .. 1000 { work() }`,
 * if three rounds have taken 2,000 steps, some 660,000 are to come. A loop may end early, so this is only ever advice.
 */
import { IMMEDIATE, modeOf, payloadOf, REGISTER, encodeValue } from '../../bytecode/instructions.js'
import { procedureAt } from '../../bytecode/program.js'
import type { Machine, Tiers } from '../machine.js'
import type { CodeFacts } from './code-facts.js'
import type { Loop } from './loops.js'

const TESTS = ['jumpIfLess.i32', 'jumpIfLessOrEqual.i32', 'jumpIfNotEqual.i32']

export class Forecast {
  /** The outermost loop when it was first seen. Only that one cannot have ended and begun again between two samples. */
  private first: { loop: Loop; rounds: number; steps: number } | undefined

  constructor(
    private readonly machine: Machine,
    private readonly tiers: Tiers,
    private readonly facts: CodeFacts,
  ) {}

  /** `positions` are where each running call is, innermost first. */
  stepsAhead(positions: number[]): number {
    const { machine, facts } = this
    let most = 0
    let outermost: { loop: Loop; rounds: number } | undefined
    for (const position of positions) {
      const procedure = procedureAt(machine.program, position)
      for (let loop = facts.loopAround(procedure, position); loop; loop = loop.parent) {
        outermost = { loop, rounds: this.roundsLeft(procedure, loop) }
        most = Math.max(most, outermost.rounds)
      }
    }
    const { first } = this
    if (!outermost || first?.loop !== outermost.loop || first.rounds < outermost.rounds) {
      this.first = outermost && { ...outermost, steps: machine.steps }
      return most
    }
    const stepsPerRound = (first.steps - machine.steps) / (first.rounds - outermost.rounds + 1)
    return Math.max(most, outermost.rounds * stepsPerRound)
  }

  /** After the one that is running. It is 0 unless the loop ends by adding 1 to a register and comparing that. */
  private roundsLeft(procedure: number, { end }: Loop): number {
    const { instructions } = this.facts.outlineOf(procedure)
    const last = instructions.findIndex(({ next }) => next === end)
    const [step, test] = [instructions[last - 1], instructions[last]]
    if (step?.opcode.name !== 'add.i32' || step.operands[1] !== encodeValue(IMMEDIATE, 1)) return 0
    if (!TESTS.includes(test.opcode.name) || test.operands[0] !== encodeValue(REGISTER, step.result)) return 0
    const bound = test.operands[1]
    if (modeOf(bound) !== REGISTER && modeOf(bound) !== IMMEDIATE) return 0
    const limit = modeOf(bound) === REGISTER ? this.tiers.registerOf(procedure, payloadOf(bound)) : payloadOf(bound)
    return Math.max(limit - this.tiers.registerOf(procedure, step.result) - 1, 0)
  }
}
