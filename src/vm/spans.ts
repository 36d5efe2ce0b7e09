/** Hands out runs of the heap's bytes, and joins those that come back. */

export interface Spans {
  /** All from here to `end` is free. */
  top: number
  end: number
  /** The free spans below `top`: each one's end by its start, and its start by its end. */
  ends: Map<number, number>
  starts: Map<number, number>
  /** Their starts, in bins by size, and each start's place in its bin. */
  bins: (number[] | undefined)[]
  places: Map<number, number>
}

/** Four bins for each power of two. */
function binOf(size: number): number {
  const power = 31 - Math.clz32(size)
  return 4 * power + ((size >> (power - 2)) & 3)
}

const BIN_COUNT = 128

/** A span's own bin may hold many that are a little too small. */
const MAX_TRIES = 8

export function createSpans(start: number, end: number): Spans {
  return {
    top: start,
    end,
    ends: new Map(),
    starts: new Map(),
    bins: new Array<undefined>(BIN_COUNT),
    places: new Map(),
  }
}

/** Gives the address of `size` bytes, or 0 if they would raise the top past `ceiling` or the end. */
export function take(spans: Spans, size: number, ceiling: number): number {
  if (size > spans.end) return 0
  for (let bin = spans.ends.size > 0 ? binOf(size) : BIN_COUNT; bin < BIN_COUNT; bin++) {
    const starts = spans.bins[bin]
    if (starts === undefined) continue
    for (let place = starts.length - 1; place >= Math.max(starts.length - MAX_TRIES, 0); place--) {
      const start = starts[place]
      const end = spans.ends.get(start)!
      if (end - start >= size) {
        remove(spans, start, end)
        if (start + size < end) insert(spans, start + size, end)
        return start
      }
    }
  }
  if (spans.top + size > Math.min(spans.end, ceiling)) return 0
  spans.top += size
  return spans.top - size
}

export function giveBack(spans: Spans, start: number, size: number): void {
  const before = spans.starts.get(start)
  const after = spans.ends.get(start + size)
  if (before !== undefined) remove(spans, before, start)
  if (after !== undefined) remove(spans, start + size, after)
  if (start + size === spans.top) spans.top = before ?? start
  else insert(spans, before ?? start, after ?? start + size)
}

function insert({ ends, starts, bins, places }: Spans, start: number, end: number): void {
  ends.set(start, end)
  starts.set(end, start)
  const bin = (bins[binOf(end - start)] ??= [])
  places.set(start, bin.push(start) - 1)
}

function remove({ ends, starts, bins, places }: Spans, start: number, end: number): void {
  ends.delete(start)
  starts.delete(end)
  const bin = bins[binOf(end - start)]!
  const place = places.get(start)!
  const last = bin.pop()!
  if (last !== start) places.set((bin[place] = last), place)
  places.delete(start)
}
