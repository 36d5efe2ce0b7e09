// Writes the library's Unicode tables from the data of the Node that runs it: node scripts/unicode-tables.js
import { writeFileSync } from 'node:fs'
import { boundsOf, characterClasses } from './unicode-classes.js'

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

const boundsBeyondAscii = (category) =>
  boundsOf(`\\p{${category}}`)
    .filter((bound) => bound >= FIRST)
    .map(digits)
    .join('')

function composites() {
  const triples = []
  for (let code = FIRST; code <= LAST; code++) {
    const parts = [...text(code).normalize('NFD')]
    const isHangul = code >= 0xac00 && code <= 0xd7a3
    if (parts.length === 1 || isHangul || text(code).normalize('NFC') !== text(code)) continue
    const mark = parts.pop()
    triples.push([single(parts.join('').normalize('NFC')), single(mark), code].map(digits).join(''))
  }
  return triples.sort().join('')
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
private const string letterBounds := "${boundsBeyondAscii('L')}"

/// Like letterBounds.
private const string markBounds := "${boundsBeyondAscii('M')}"

/// Like letterBounds.
private const string digitBounds := "${boundsBeyondAscii('Nd')}"

/// In order: a letter, a mark, and the one character that stands for both.
private const string composites := "${composites()}"
`,
)

const cased = Array.from({ length: LAST + 1 }, (_, code) => code).filter((code) => upper(code) !== lower(code))
const folded = (code) => lower(upper(code))
const isTurkish = (code) => code === 0x130 || code === 0x131
const variants = cased.filter((code) => code !== folded(code) && code !== upper(folded(code)) && !isTurkish(code))

writeFileSync(
  new URL('../lib/regex/tables.xx', import.meta.url),
  `// Written by scripts/unicode-tables.js from Unicode ${process.versions.unicode}.

/// No character from this one on has another case.
private const int pastCasedLetters := 0x${(cased.at(-1) + 1).toString(16).toUpperCase()}

/// The letters that are a third form, besides an upper and a lower case, as the final sigma is.
private const string letterVariants := "${variants.map((code) => `\\u${code.toString(16).toUpperCase().padStart(4, '0')}`).join('')}"

private const string characterClasses := "${characterClasses()}"
`,
)
