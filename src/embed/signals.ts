/** Listening to the `AbortSignal`s of calls that wait. */
import type { Signal } from './types.js'

/** Thousands of calls may share a signal, and Node warns of more than ten listeners, so each signal gets one. */
const wakersBySignal = new WeakMap<Signal, Set<() => void>>()

export function isSignal(value: unknown): value is Signal {
  const signal = value as Signal | null | undefined
  return typeof signal?.aborted === 'boolean' && typeof signal.addEventListener === 'function'
}

export function throwIfAborted(signals: Signal[]): void {
  for (const { aborted, reason } of signals) if (aborted) throw reason
}

function wakersOf(signal: Signal): Set<() => void> {
  let wakers = wakersBySignal.get(signal)
  if (!wakers) {
    const all = (wakers = new Set<() => void>())
    wakersBySignal.set(signal, all)
    signal.addEventListener('abort', () => all.forEach((wake) => wake()))
  }
  return wakers
}

/** Gives a function that does `action`, as an abort does too. After either, the signals no longer hold it. */
export function wakerOf(signals: Signal[], action: () => void): () => void {
  const wake = () => {
    for (const signal of signals) wakersOf(signal).delete(wake)
    action()
  }
  for (const signal of signals) wakersOf(signal).add(wake)
  return wake
}
