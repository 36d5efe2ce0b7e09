/** A flame graph as one SVG file, with no script and nothing to fetch. */
import { widthOf } from '../source/width.js'
import type { Frame, Profile } from './summary.js'
import { callsText, placeText, printable, shareText, timeText } from './text.js'

const WIDTH = 1200
const MARGIN = 12
const HEADING_HEIGHT = 58
const ROW_HEIGHT = 20
const LABEL_PADDING = 4
/** Of the monospaced font at 12 pixels. */
const CHARACTER_WIDTH = 7.3
const MIN_BOX_WIDTH = 0.2
const MAX_DEPTH = 200

interface Box {
  frame: Frame
  left: number
  width: number
  depth: number
}

const escaped = (text: string): string => printable(text).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`)

function layOut({ frames, total }: Profile): Box[] {
  const fullWidth = WIDTH - 2 * MARGIN
  const boxes = frames.slice(0, 1).map((frame) => ({ frame, left: MARGIN, width: fullWidth, depth: 0 }))
  for (const { frame, left: start, depth } of boxes) {
    let left = start
    for (const child of frame.children.toSorted((one, other) => other.total - one.total)) {
      const width = (fullWidth * child.total) / total
      if (width >= MIN_BOX_WIDTH && depth + 1 < MAX_DEPTH) boxes.push({ frame: child, left, width, depth: depth + 1 })
      left += width
    }
  }
  return boxes
}

/** Warm for the program and cool for the library; the shade goes by the name, so a procedure keeps its colour. */
function colourOf({ name, site }: Frame): string {
  let hash = 0
  for (const character of name) hash = Math.imul(hash ^ character.codePointAt(0)!, 0x9e3779b1) >>> 0
  const [first, second] = [(hash >>> 8) % 70, (hash >>> 20) % 40]
  const channels = site.library ? [135 + second, 180 + first / 2, 235] : [250, 140 + first, 80 + second]
  return `rgb(${channels.map(Math.round).join(',')})`
}

/** As much of the text as fits. East Asian characters take two columns. */
function fitted(text: string, width: number): string {
  const room = Math.floor((width - 2 * LABEL_PADDING) / CHARACTER_WIDTH)
  let kept = ''
  let columns = 0
  for (const character of text) {
    columns += widthOf(character)
    if (columns > room) return room < 3 ? '' : `${kept}…`
    if (columns < room) kept += character
  }
  return text
}

function drawn({ frame, left, width, depth }: Box, bottom: number, total: number): string {
  const top = bottom - (depth + 1) * ROW_HEIGHT
  const share = shareText(frame.total, total)
  const times = `${timeText(frame.total)} ms total (${share}), ${timeText(frame.self)} ms self`
  const details = `${frame.name} (${placeText(frame.site)}): ${times}${frame.calls > 0 ? `, ${callsText(frame.calls)}` : ''}`
  const full = `${frame.name} ${share}`
  const label = fitted(full, width) === full ? full : fitted(frame.name, width)
  const size = `width="${width.toFixed(2)}" height="${ROW_HEIGHT}"`
  return [
    `<g><title>${escaped(details)}</title>`,
    `<rect x="${left.toFixed(2)}" y="${top}" ${size} rx="2" fill="${colourOf(frame)}" stroke="#fff" stroke-width="0.6"/>`,
    label && `<text x="${(left + LABEL_PADDING).toFixed(2)}" y="${top + 14}">${escaped(label)}</text>`,
    '</g>',
  ].join('')
}

export function renderFlameGraph(profile: Profile, title: string): string {
  const boxes = layOut(profile)
  const bottom = HEADING_HEIGHT + ((boxes.at(-1)?.depth ?? 0) + 1) * ROW_HEIGHT
  const height = bottom + MARGIN
  const heading = `${fitted(title, WIDTH / 2)}: ${timeText(profile.total)} ms, ${callsText(profile.calls)}`
  const key =
    'Width is total time; a callee stands on its caller. Orange is the program, blue the library. Point at a box for details.'
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="12" fill="#1a1a1a">`,
    '<style>g:hover rect { stroke: #1a1a1a }</style>',
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<text x="${MARGIN}" y="25" font-size="16" font-weight="bold">${escaped(heading)}</text>`,
    `<text x="${MARGIN}" y="44" fill="#555">${key}</text>`,
    ...boxes.map((box) => drawn(box, bottom, profile.total)),
    '</svg>\n',
  ].join('\n')
}
