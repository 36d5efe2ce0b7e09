/** Runs a program, counting and timing its calls, its lines and its copies. */
import { runInNewContext } from 'node:vm'
import type { BytecodeProgram } from '../bytecode/program.js'
import { createInstance, type InstanceOptions, type Observer, type Outcome } from '../vm/index.js'
import { type Context, createTree, follow } from './contexts.js'
import { unfoldInlined } from './inlined.js'
import { costsOfCopies, costsOfLines, type CopiesMade, type CopyCost, type LineCost } from './lines.js'
import { Marks } from './origins.js'
import { createStopwatch, MARK, NO_CONTEXT } from './stopwatch.js'
import { type Profile, summarise } from './summary.js'

export interface Recording {
  /** Absent if Ctrl-C ended the run. */
  outcome: Outcome | undefined
  profile: Profile
  lines: LineCost[]
  copies: CopyCost[]
}

/** The run never returns to the event loop, where a signal's handler would be called. So V8 is asked to end it. */
function untilInterrupted(run: () => Outcome): Outcome | undefined {
  try {
    return runInNewContext('run()', { run }, { breakOnSigint: true, displayErrors: false }) as Outcome
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') return undefined
    throw error
  }
}

export function profileProgram(program: BytecodeProgram, options: InstanceOptions): Recording {
  const tree = createTree(program.procedures.length)
  const marks = new Marks(program)
  const stopwatch = createStopwatch()
  const made: CopiesMade = []
  const callers: Context[] = []
  const callersMarks: number[] = []
  let [current] = tree.contexts
  let watched: Int32Array

  const observer: Observer = {
    watch: (words) => stopwatch.startSampler((watched = words)),
    markOf: (position) => marks.at(position),
    enter(procedure, position, map) {
      stopwatch.switchTo(NO_CONTEXT)
      callers.push(current)
      callersMarks.push(watched[MARK])
      watched[MARK] = 0
      current = follow(tree, current, procedure, position, map)
      current.calls++
      stopwatch.switchTo(current.index)
    },
    leave() {
      current = callers.pop()!
      stopwatch.switchTo(current.index)
      watched[MARK] = callersMarks.pop()!
    },
    copied(position, bytes) {
      if (bytes <= 0) return
      stopwatch.switchTo(NO_CONTEXT)
      const here = (made[current.index] ??= new Map())
      const copies = here.get(position) ?? here.set(position, { count: 0, bytes: 0 }).get(position)!
      copies.count++
      copies.bytes += bytes
      stopwatch.switchTo(current.index)
    },
  }
  const instance = createInstance(program, { ...options, observer })
  const outcome = untilInterrupted(() => instance.run())
  const times = stopwatch.stop(tree.contexts.length)
  options.host.terminal?.restore()
  instance.close()
  const unfolded = unfoldInlined(program, tree, marks, times)
  return {
    outcome,
    profile: summarise(unfolded.program, unfolded.tree, unfolded.times),
    lines: costsOfLines(program, tree.contexts, marks, times),
    copies: costsOfCopies(program, tree.contexts, made),
  }
}
