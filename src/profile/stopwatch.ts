/**
 * Shares the time of a run among contexts. Counting a call takes longer than a small procedure does, and a clock would
 * charge that to the procedure. So a second thread takes samples, and drops those that find the profiler at work. The
 * first calls are also timed by the clock, for a program so short that it gets hardly any samples.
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

const CLOCKED_SWITCHES = 50_000
const SAMPLE_MILLISECONDS = 0.1
/** Samples that cover this long are better than the clock. */
const ENOUGH_MILLISECONDS = 30
const PATIENCE_MILLISECONDS = 5000

/** The words that the threads share. */
const RUNNING = 0
const PHASE = 1

const STARTING = 0
const SAMPLING = 1
const STOPPING = 2
const STOPPED = 3

const SAMPLER = `
const { words, sampled, observing } = require('node:worker_threads').workerData
let before = performance.now()
Atomics.compareExchange(words, ${PHASE}, ${STARTING}, ${SAMPLING})
Atomics.notify(words, ${PHASE})
while (Atomics.wait(words, ${PHASE}, ${SAMPLING}, ${SAMPLE_MILLISECONDS}) === 'timed-out') {
  const context = Atomics.load(observing, 0) ? ${NO_CONTEXT} : Atomics.load(words, ${RUNNING})
  const now = performance.now()
  sampled[context] += now - before
  before = now
}
Atomics.store(words, ${PHASE}, ${STOPPED})
Atomics.notify(words, ${PHASE})
`

export function createStopwatch(capacity: number): Stopwatch {
  const words = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT))
  const sampled = new Float64Array(new SharedArrayBuffer(capacity * Float64Array.BYTES_PER_ELEMENT))
  const clocked = new Float64Array(capacity)
  let hasSampler = false
  let switchesLeft = Infinity
  let before = 0

  function switchTo(context: number): void {
    if (switchesLeft > 0) {
      const now = performance.now()
      clocked[words[RUNNING]] += now - before
      before = now
      switchesLeft--
    }
    words[RUNNING] = context
  }

  return {
    startSampler(observing) {
      try {
        // The default reserves so much address space for machine code that it can end the process under `ulimit -v`.
        const resourceLimits = { codeRangeSizeMb: 16 }
        const worker = new Worker(SAMPLER, { eval: true, workerData: { words, sampled, observing }, resourceLimits })
        worker.on('error', () => {}).unref()
        hasSampler = Atomics.wait(words, PHASE, STARTING, PATIENCE_MILLISECONDS) !== 'timed-out'
        if (hasSampler) switchesLeft = CLOCKED_SWITCHES
      } catch {
        // With no second thread, the clock is read to the end.
      }
    },
    switchTo,
    stop(count) {
      switchTo(NO_CONTEXT)
      Atomics.store(words, PHASE, STOPPING)
      Atomics.notify(words, PHASE)
      if (hasSampler) Atomics.wait(words, PHASE, STOPPING, PATIENCE_MILLISECONDS)
      const timesIn = (all: Float64Array): Float64Array =>
        Float64Array.from({ length: count }, (_, context) => (context === NO_CONTEXT ? 0 : (all[context] ?? 0)))
      const samples = timesIn(sampled)
      const enough = switchesLeft === 0 || samples.reduce((sum, time) => sum + time, 0) >= ENOUGH_MILLISECONDS
      return hasSampler && enough ? samples : timesIn(clocked)
    },
  }
}
