/**
 * Shares the time of a run among contexts. Counting a call takes longer than a small procedure does, and a clock would
 * charge that to the procedure. So a second thread takes samples, and drops those that find the profiler at work. Only
 * the first calls are timed by the clock, since a program that short would get hardly any samples.
 */
import { Worker } from 'node:worker_threads'

/** The time that this context gets is the profiler's own, and is left out. */
export const NO_CONTEXT = 0

export interface Stopwatch {
  /** `observing` is a shared word that is not 0 while the profiler is at work. */
  startSampler(observing: Int32Array): void
  switchTo(context: number): void
  /** Gives the milliseconds of the first `count` contexts. One past the capacity has none. */
  stop(count: number): Float64Array
}

const CLOCKED_SWITCHES = 4000
const SAMPLE_MILLISECONDS = 0.1
const PATIENCE_MILLISECONDS = 5000

/** The words that the threads share. */
const RUNNING = 0
const PHASE = 1

const STARTING = 0
const READY = 1
const SAMPLING = 2
const STOPPING = 3
const STOPPED = 4

const SAMPLER = `
const { words, times, observing } = require('node:worker_threads').workerData
Atomics.compareExchange(words, ${PHASE}, ${STARTING}, ${READY})
Atomics.notify(words, ${PHASE})
Atomics.wait(words, ${PHASE}, ${READY})
let before = performance.now()
while (Atomics.wait(words, ${PHASE}, ${SAMPLING}, ${SAMPLE_MILLISECONDS}) === 'timed-out') {
  const context = Atomics.load(observing, 0) ? ${NO_CONTEXT} : Atomics.load(words, ${RUNNING})
  const now = performance.now()
  times[context] += now - before
  before = now
}
Atomics.store(words, ${PHASE}, ${STOPPED})
Atomics.notify(words, ${PHASE})
`

export function createStopwatch(capacity: number): Stopwatch {
  const words = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT))
  const times = new Float64Array(new SharedArrayBuffer(capacity * Float64Array.BYTES_PER_ELEMENT))
  let switches = 0
  let sampling = false
  let before = 0

  function enterPhase(phase: number): void {
    Atomics.store(words, PHASE, phase)
    Atomics.notify(words, PHASE)
  }

  function readClock(): void {
    const now = performance.now()
    times[words[RUNNING]] += now - before
    before = now
  }

  return {
    startSampler(observing) {
      try {
        // The default reserves so much address space for machine code that it can end the process under `ulimit -v`.
        const resourceLimits = { codeRangeSizeMb: 16 }
        const worker = new Worker(SAMPLER, { eval: true, workerData: { words, times, observing }, resourceLimits })
        worker.on('error', () => {}).unref()
        Atomics.wait(words, PHASE, STARTING, PATIENCE_MILLISECONDS)
      } catch {
        // With no second thread, the clock is read to the end.
      }
    },
    switchTo(context) {
      if (!sampling) {
        readClock()
        sampling = ++switches > CLOCKED_SWITCHES && Atomics.load(words, PHASE) === READY
        if (sampling) enterPhase(SAMPLING)
      }
      words[RUNNING] = context
    },
    stop(count) {
      if (!sampling) readClock()
      enterPhase(STOPPING)
      if (sampling) Atomics.wait(words, PHASE, STOPPING, PATIENCE_MILLISECONDS)
      return Float64Array.from({ length: count }, (_, context) => (context === NO_CONTEXT ? 0 : (times[context] ?? 0)))
    },
  }
}
