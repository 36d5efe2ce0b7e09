/** What is still allocated, by type. */
import { printable } from '../bytecode/text.js'
import { findCycles, type AllocatedBlock } from './cycles.js'
import { forEachBlock } from './heap.js'
import type { Machine } from './machine.js'

export interface Leak {
  type: string
  count: number
  /** Headers included. */
  bytes: number
  /** For each cycle that is listed under this type, the fields that close it. */
  cycles?: string[][]
}

/** The largest first. */
export function leaksOf(machine: Machine): Leak[] {
  const leaks = new Map<string, Leak>()
  const linked = new Map<number, AllocatedBlock>()
  forEachBlock(machine, (number, size, block) => {
    const heapType = machine.program.heapTypes.at(number)
    if (heapType?.links) linked.set(block, { type: heapType, size })
    const type = heapType?.name ?? 'unknown'
    const leak = leaks.get(type) ?? { type, count: 0, bytes: 0 }
    leak.count++
    leak.bytes += size
    leaks.set(type, leak)
  })
  for (const { type, fields } of findCycles(machine.words, linked)) (leaks.get(type)!.cycles ??= []).push(fields)
  return [...leaks.values()].sort((a, b) => b.bytes - a.bytes || (a.type < b.type ? -1 : 1))
}

export function renderLeaks(leaks: readonly Leak[]): string {
  const counts = new Map<string, number>()
  for (const { type, cycles = [] } of leaks) {
    for (const fields of cycles) {
      const text = printable(fields.join(', ') || type)
      counts.set(text, (counts.get(text) ?? 0) + 1)
    }
  }
  return [
    ...leaks.map(({ type, count, bytes }) => `leak: ${count} × ${printable(type)}, ${bytes} bytes\n`),
    ...[...counts].map(([fields, count]) => `cycle: ${count} × through ${fields}\n`),
  ].join('')
}
