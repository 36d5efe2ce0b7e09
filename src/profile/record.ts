/** Runs a program, counting and timing its calls. */
import type { BytecodeProgram } from '../bytecode/program.js'
import { createInstance, type InstanceOptions, type Outcome } from '../vm/index.js'
import { type Context, createTree, follow, MAX_CONTEXTS } from './contexts.js'
import { NO_CONTEXT, createStopwatch } from './stopwatch.js'
import { type Profile, summarise } from './summary.js'

export function profileProgram(
  program: BytecodeProgram,
  options: InstanceOptions,
): { outcome: Outcome; profile: Profile } {
  const tree = createTree(program.procedures.length)
  const stopwatch = createStopwatch(2 * MAX_CONTEXTS + program.code.length)
  const callers: Context[] = []
  let [current] = tree.contexts

  const observer = {
    watch: stopwatch.startSampler,
    enter(procedure: number, position: number, map: number): void {
      stopwatch.switchTo(NO_CONTEXT)
      callers.push(current)
      current = follow(tree, current, procedure, position, map)
      current.calls++
      stopwatch.switchTo(current.index)
    },
    leave(): void {
      current = callers.pop()!
      stopwatch.switchTo(current.index)
    },
  }
  const outcome = createInstance(program, { ...options, observer }).run()
  return { outcome, profile: summarise(program, tree, stopwatch.stop(tree.contexts.length)) }
}
