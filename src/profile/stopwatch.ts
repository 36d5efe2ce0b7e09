/**
 * Shares the time of a run among the contexts of `contexts.ts`, and within each among the marks of `origins.ts`.
 *
 * Counting a call takes longer than a small procedure does, and a clock would charge that to the procedure. So a second
 * thread takes samples, and drops those that find the profiler at work. The first calls are also timed by the clock, for
 * a program so short that it gets hardly any samples.
 */
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads'

/** The time that this context gets is the profiler's own, and is left out. */
export const NO_CONTEXT = 0

/** The words that the interpreter shares with its observer. */
const OBSERVING = 0
export const MARK = 1

/** For each context by its index, the milliseconds at each mark. */
export type Times = Map<number, number>[]

export interface Stopwatch {
  startSampler(watched: Int32Array): void
  switchTo(context: number): void
  /** Gives the times of the first `count` contexts. */
  stop(count: number): Times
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

/** Time is summed by one number: the context times this, plus the mark. */
const MARKS = 2 ** 28

const SAMPLER = `
const { words, watched, port } = require('node:worker_threads').workerData
const sampled = new Map()
let before = performance.now()
Atomics.compareExchange(words, ${PHASE}, ${STARTING}, ${SAMPLING})
Atomics.notify(words, ${PHASE})
while (Atomics.wait(words, ${PHASE}, ${SAMPLING}, ${SAMPLE_MILLISECONDS}) === 'timed-out') {
  const [context, mark] = [Atomics.load(words, ${RUNNING}), Atomics.load(watched, ${MARK})]
  const key = (Atomics.load(watched, ${OBSERVING}) ? ${NO_CONTEXT} : context) * ${MARKS} + mark
  const now = performance.now()
  sampled.set(key, (sampled.get(key) ?? 0) + now - before)
  before = now
}
port.postMessage(sampled)
Atomics.store(words, ${PHASE}, ${STOPPED})
Atomics.notify(words, ${PHASE})
`

function byContext(summed: Map<number, number>, count: number): Times {
  const times: Times = Array.from({ length: count }, () => new Map())
  for (const [key, time] of summed) if (key >= MARKS) times[Math.floor(key / MARKS)].set(key % MARKS, time)
  return times
}

const sumOf = (times: Map<number, number>): number => [...times.values()].reduce((sum, time) => sum + time, 0)

/** The clock knows only the mark at which each stretch ended, so a context's samples share out its time if it has any. */
function sharedOut(clocked: Map<number, number>, samples: Map<number, number>): Map<number, number> {
  const scale = sumOf(clocked) / sumOf(samples)
  return Number.isFinite(scale) ? new Map(Array.from(samples, ([mark, time]) => [mark, time * scale])) : clocked
}

export function createStopwatch(): Stopwatch {
  const words = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT))
  const { port1, port2: port } = new MessageChannel()
  const clocked = new Map<number, number>()
  let watched: Int32Array = new Int32Array(MARK + 1)
  let hasSampler = false
  let switchesLeft = Infinity
  let before = 0

  function switchTo(context: number): void {
    if (switchesLeft > 0) {
      const now = performance.now()
      const key = words[RUNNING] * MARKS + watched[MARK]
      clocked.set(key, (clocked.get(key) ?? 0) + now - before)
      before = performance.now()
      switchesLeft--
    }
    words[RUNNING] = context
  }

  return {
    startSampler(given) {
      watched = given
      try {
        // The default reserves so much address space for machine code that it can end the process under `ulimit -v`.
        const resourceLimits = { codeRangeSizeMb: 16 }
        const workerData = { words, watched, port }
        const worker = new Worker(SAMPLER, { eval: true, workerData, transferList: [port], resourceLimits })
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
      const samples = byContext(receiveMessageOnPort(port1)?.message ?? new Map(), count)
      const enough = switchesLeft === 0 || samples.reduce((sum, times) => sum + sumOf(times), 0) >= ENOUGH_MILLISECONDS
      return enough ? samples : byContext(clocked, count).map((times, context) => sharedOut(times, samples[context]))
    },
  }
}
