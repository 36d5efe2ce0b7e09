/** Call maps. Many calls are written alike, and a file holds each map once. */
import type { CallMap } from '../program.js'
import type { BodyReader, BodyWriter } from './texts.js'

/** Gives the index in the file of each map. */
export function writeCallMaps(out: BodyWriter, maps: CallMap[]): number[] {
  const distinct: CallMap[] = []
  const known = new Map<string, number>()
  const indices = maps.map((map) => {
    const key = JSON.stringify(map)
    if (!known.has(key)) known.set(key, distinct.push(map) - 1)
    return known.get(key)!
  })
  out.list(distinct, ({ hidden, written, defaulted }) => {
    out.count(hidden)
    out.list(written, ({ label, slot }, place) => {
      out.flag(label !== undefined)
      if (label !== undefined) out.text(label)
      out.signed(slot - place)
    })
    out.list(defaulted, ({ label, slot }) => {
      out.text(label)
      out.count(slot)
    })
  })
  return indices
}

export function readCallMaps(input: BodyReader): CallMap[] {
  const slotOf = (slot: number) => slot >>> 0
  return input.list(() => ({
    hidden: input.count(),
    written: input.list((place) => ({
      label: input.flag() ? input.text() : undefined,
      slot: slotOf(place + input.signed()),
    })),
    defaulted: input.list(() => ({ label: input.text(), slot: input.count() })),
  }))
}
