/**
 * Shares the time of a run among contexts. Reading the clock takes longer than a small procedure does, and would make
 * such procedures look slow. So it is read at each call only until a second thread is up, which then takes samples.
 * A program that ends before that has exact times.
 */
import { Worker } from 'node:worker_threads'

/** While this is the running context, time goes to the profiler and is left out. */
export const NO_CONTEXT = 0

export interface Stopwatch {
  switchTo(context: number): void
  /** Gives the milliseconds of the first `count` contexts. One past the capacity has none. */
  stop(count: number): Float64Array
}

const SAMPLE_MILLISECONDS = 0.2

/** The words that the threads share. */
const RUNNING = 0
const PHASE = 1

const STARTING = 0
const READY = 1
const SAMPLING = 2
const STOPPING = 3
const STOPPED = 4

const SAMPLER = `
const { words, times } = require('node:worker_threads').workerData
Atomics.compareExchange(words, ${PHASE}, ${STARTING}, ${READY})
Atomics.wait(words, ${PHASE}, ${READY})
for (let before = performance.now(); Atomics.wait(words, ${PHASE}, ${SAMPLING}, ${SAMPLE_MILLISECONDS}) === 'timed-out'; ) {
  const now = performance.now()
  times[Atomics.load(words, ${RUNNING})] += now - before
  before = now
}
Atomics.store(words, ${PHASE}, ${STOPPED})
Atomics.notify(words, ${PHASE})
`

function startSampler(workerData: { words: Int32Array; times: Float64Array }): void {
  try {
    // The default reserves so much address space for machine code that it can end the process under `ulimit -v`.
    const worker = new Worker(SAMPLER, { eval: true, workerData, resourceLimits: { codeRangeSizeMb: 16 } })
    worker.on('error', () => {}).unref()
  } catch {
    // With no second thread, the clock is read to the end.
  }
}

export function startStopwatch(capacity: number): Stopwatch {
  const words = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT))
  const times = new Float64Array(new SharedArrayBuffer(capacity * Float64Array.BYTES_PER_ELEMENT))
  startSampler({ words, times })
  let sampling = false
  let before = performance.now()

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
    switchTo(context) {
      if (!sampling) {
        readClock()
        sampling = Atomics.load(words, PHASE) === READY
        if (sampling) enterPhase(SAMPLING)
      }
      words[RUNNING] = context
    },
    stop(count) {
      if (!sampling) readClock()
      enterPhase(STOPPING)
      if (sampling) Atomics.wait(words, PHASE, STOPPING, 1000)
      return Float64Array.from({ length: count }, (_, context) => (context === NO_CONTEXT ? 0 : (times[context] ?? 0)))
    },
  }
}
