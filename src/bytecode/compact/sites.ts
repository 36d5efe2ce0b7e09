/** Where the code comes from. Most sites are near the one before, and most code is at a site that was just mentioned. */
import { BytecodeError, type Site } from '../program.js'
import type { BitReader, BitWriter } from './bits.js'
import type { BodyReader, BodyWriter } from './texts.js'

/** The sites of one procedure share an origin, and each gives its line as a step from the last site of that origin. */
interface Origin {
  path: string
  procedure: string
  library: boolean
  line: number
}

const ORIGIN_ORDER = 3
const LINE_ORDER = 1
const POSITION_ORDER = 3

export function writeSites(out: BodyWriter, sites: Site[]): void {
  const origins = new Map<string, Origin & { index: number }>()
  let last: Origin | undefined
  out.list(sites, ({ path, line, procedure, library, inlinedAt }, index) => {
    const key = JSON.stringify([path, procedure, library])
    let origin = origins.get(key)
    out.flag(origin !== undefined && origin === last)
    if (!origin) {
      out.count(0, ORIGIN_ORDER)
      origins.set(key, (origin = { path, procedure, library, line: 0, index: origins.size }))
      out.text(path)
      out.text(procedure)
      out.flag(library)
    } else if (origin !== last) {
      out.count(origins.size - origin.index, ORIGIN_ORDER)
    }
    out.signed(line - origin.line, LINE_ORDER)
    out.count(inlinedAt === undefined ? 0 : index - inlinedAt)
    origin.line = line
    last = origin
  })
}

export function readSites(input: BodyReader): Site[] {
  const origins: Origin[] = []
  let origin: Origin | undefined
  return input.list((index) => {
    if (!input.flag()) {
      const distance = input.count(ORIGIN_ORDER)
      if (distance === 0) origins.push({ path: input.text(), procedure: input.text(), library: input.flag(), line: 0 })
      origin = origins[origins.length - Math.max(distance, 1)]
    }
    if (!origin) throw new BytecodeError('a site has an origin that does not exist')
    const line = (origin.line = (origin.line + input.signed(LINE_ORDER)) | 0)
    const distance = input.count()
    const inlinedAt = distance === 0 ? undefined : index - distance
    return { path: origin.path, line, procedure: origin.procedure, library: origin.library, inlinedAt }
  })
}

export function writePositions(out: BitWriter, positions: Int32Array): void {
  out.count(positions.length / 2)
  for (let at = 0; at < positions.length; at += 2) {
    out.count(positions[at] - (positions[at - 2] ?? 0), POSITION_ORDER)
    out.signed(positions[at + 1] - (positions[at - 1] ?? 0), 1)
  }
}

export function readPositions(input: BitReader): Int32Array {
  const positions = new Int32Array(2 * input.length())
  for (let at = 0, position = 0, site = 0; at < positions.length; at += 2) {
    positions[at] = position += input.count(POSITION_ORDER)
    positions[at + 1] = site += input.signed(1)
  }
  return positions
}
