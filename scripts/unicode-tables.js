// Writes lib/text/unicode-tables.xx from the Unicode data of the Node that runs it: node scripts/unicode-tables.js
import { writeFileSync } from 'node:fs'

const FIRST = 0x80
const LAST = 0x10ffff

const text = (code) => String.fromCodePoint(code)
const single = (mapped) => ([...mapped].length === 1 ? mapped.codePointAt(0) : undefined)

/** Four digits of base 43, `0` to `Z`: none needs an escape in a string literal. */
const digits = (code) =>
  [43 ** 3, 43 ** 2, 43, 1].map((weight) => text(0x30 + (Math.floor(code / weight) % 43))).join('')

// JavaScript applies the full mappings. Where those give several characters, the simple one is the title-case letter
// that lowers to the character, or for İ the plain i.
const titleCase = new Map()
for (let code = FIRST; code <= LAST; code++) {
  if (/\p{Lt}/u.test(text(code))) titleCase.set(single(text(code).toLowerCase()), code)
}
const upper = (code) => single(text(code).toUpperCase()) ?? titleCase.get(code) ?? code
const lower = (code) => text(code).toLowerCase().codePointAt(0)

function caseRuns(map) {
  const runs = []
  for (let code = FIRST; code <= LAST; code++) {
    const target = map(code)
    if (target === code) continue
    const run = runs.at(-1)
    const step = code - run?.last
    if (run && target - code === run.target - run.first && (run.first === run.last ? step <= 2 : step === run.step)) {
      Object.assign(run, { last: code, step })
    } else {
      runs.push({ first: code, last: code, target, step: 1 })
    }
  }
  return runs.map(({ first, last, target, step }) => digits(first) + digits(last) + digits(target) + step).join('')
}

function letterBounds() {
  const bounds = []
  for (let code = FIRST; code <= LAST; code++) {
    if (/\p{L}/u.test(text(code)) !== (bounds.length % 2 === 1)) bounds.push(digits(code))
  }
  return bounds.join('')
}

writeFileSync(
  new URL('../lib/text/unicode-tables.xx', import.meta.url),
  `// Written by scripts/unicode-tables.js from Unicode ${process.versions.unicode}. The tables are strings because a string is one token
// to the compiler, however long. They leave out ASCII, and \`tableNumber\` reads their code points.

/// Runs of characters: the first, the last, what the first maps to, and one digit for the step between them.
private const string upperCaseRuns := "${caseRuns(upper)}"

/// Like upperCaseRuns.
private const string lowerCaseRuns := "${caseRuns(lower)}"

/// Where each run of letters starts and where it has ended, in turn.
private const string letterBounds := "${letterBounds()}"
`,
)
