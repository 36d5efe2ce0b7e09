// Draws the programs group as an SVG: each engine's geometric mean as a bar, then every program on a logarithmic axis.
import { findEngine, isOwn } from './engines.js'
import { geometricMean } from './measure.js'

const WIDTH = 820
const LEFT = 190
const RIGHT = WIDTH - 60
const ROW = 24

/** xxvm's engines are solid; each has the colour of the hollow peer that it is measured against. */
const COLOURS = {
  run: '#d1495b',
  cached: '#8f1d2c',
  luajit: '#d1495b',
  interpreter: '#c98a00',
  lua: '#c98a00',
  native: '#00798c',
  cpp: '#00798c',
  node: '#6b7280',
}

const paint = (id) =>
  `fill="${COLOURS[id]}" fill-opacity="${isOwn(id) ? 1 : 0.15}" stroke="${COLOURS[id]}" stroke-width="1.5"`

const label = (x, y, text, attributes = '') => `<text x="${x.toFixed(1)}" y="${y + 4.5}" ${attributes}>${text}</text>`

const heading = (y, text) => label(20, y, text, 'font-size="15" font-weight="bold"')

const dot = (x, y, id) => `<circle cx="${x.toFixed(1)}" cy="${y}" r="${isOwn(id) ? 4.5 : 6}" ${paint(id)}/>`

function drawMeans(means, top) {
  const longest = Math.max(...means.map(({ mean }) => mean))
  return means.flatMap(({ id, mean }, index) => {
    const y = top + index * ROW
    const length = ((RIGHT - LEFT) * mean) / longest
    const weight = isOwn(id) ? 'font-weight="bold"' : ''
    return [
      label(LEFT - 28, y, findEngine(id).title, `text-anchor="end" ${weight}`),
      dot(LEFT - 15, y, id),
      `<rect x="${LEFT}" y="${y - 8}" width="${length.toFixed(1)}" height="16" ${paint(id)}/>`,
      label(LEFT + length + 8, y, `${mean.toFixed(2)}×`, weight),
    ]
  })
}

function drawPrograms(rows, top) {
  const powers = rows.flatMap(({ ratios }) => Object.values(ratios).map(Math.log2))
  const lowest = Math.floor(Math.min(...powers))
  const highest = Math.max(lowest + 1, Math.ceil(Math.max(...powers)))
  const place = (power) => LEFT + ((RIGHT - LEFT) * (power - lowest)) / (highest - lowest)
  const bottom = top + rows.length * ROW
  const shapes = []
  for (let power = lowest; power <= highest; power++) {
    shapes.push(
      `<path d="M${place(power).toFixed(1)} ${top - 12}V${bottom - 12}" stroke="#d1d5db"/>`,
      label(
        place(power),
        bottom,
        power < 0 ? `1/${2 ** -power}` : `${2 ** power}×`,
        'text-anchor="middle" fill="#6b7280"',
      ),
    )
  }
  for (const [index, { name, ratios }] of rows.entries()) {
    const y = top + index * ROW
    shapes.push(
      `<path d="M${LEFT} ${y}H${RIGHT}" stroke="#eef0f3"/>`,
      label(LEFT - 28, y, name, 'text-anchor="end"'),
      ...Object.entries(ratios).map(([id, ratio]) => dot(place(Math.log2(ratio)), y, id)),
    )
  }
  return shapes
}

/** Undefined if no program ran on every engine. */
export function drawChart({ startUp, programs }) {
  const ids = Object.keys(startUp)
  const base = ids.includes('cpp') ? 'cpp' : ids[0]
  const rows = programs
    .filter(({ engines }) => ids.every((id) => engines[id]))
    .map(({ name, engines }) => ({
      name,
      ratios: Object.fromEntries(ids.map((id) => [id, engines[id].seconds / engines[base].seconds])),
    }))
  if (rows.length === 0 || ids.length === 0) return undefined
  const means = ids
    .map((id) => ({ id, mean: geometricMean(rows.map(({ ratios }) => ratios[id])) }))
    .sort((a, b) => a.mean - b.mean)
  const middle = 76 + means.length * ROW
  const height = middle + 56 + rows.length * ROW
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1f2937">`,
    `<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`,
    heading(
      26,
      `Time relative to ${findEngine(base).title}: geometric mean of ${rows.length} programs, less Node's start-up (shorter is faster)`,
    ),
    ...drawMeans(means, 60),
    heading(middle, 'Each program (further left is faster)'),
    ...drawPrograms(rows, middle + 34),
    '</svg>\n',
  ].join('\n')
}
