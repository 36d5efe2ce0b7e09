/** What is still allocated, by type. */
import { printable } from '../bytecode/text.js'
import { forEachBlock } from './heap.js'
import type { Machine } from './machine.js'

export interface Leak {
  type: string
  count: number
  /** Headers included. */
  bytes: number
}

/** The largest first. */
export function leaksOf(machine: Machine): Leak[] {
  const leaks = new Map<string, Leak>()
  forEachBlock(machine, (heapType, size) => {
    const type = machine.program.heapTypes[heapType]?.name ?? 'unknown'
    const leak = leaks.get(type) ?? { type, count: 0, bytes: 0 }
    leak.count++
    leak.bytes += size
    leaks.set(type, leak)
  })
  return [...leaks.values()].sort((a, b) => b.bytes - a.bytes || (a.type < b.type ? -1 : 1))
}

export function renderLeaks(leaks: readonly Leak[]): string {
  return leaks.map(({ type, count, bytes }) => `leak: ${count} × ${printable(type)}, ${bytes} bytes\n`).join('')
}
