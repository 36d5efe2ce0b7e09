// The repository's sources, and seeded ways to spoil them.
import fs from 'node:fs'
import path from 'node:path'
import { ROOT } from '../support/command.js'

export const sourceOf = (text, name = 'test.xx') => ({ path: name, text, library: false })

export function sourcesIn(...folders) {
  const paths = folders
    .map((folder) => path.join(ROOT, folder))
    .filter(fs.existsSync)
    .flatMap((folder) => fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)))
  return paths
    .filter((name) => name.endsWith('.xx'))
    .sort()
    .map((name) => sourceOf(fs.readFileSync(name, 'utf8'), name))
}

/** Gives whole numbers below its argument. */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1
  return (bound) => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) % bound
  }
}

const INSERTED = [
  ...'( ) [ ] { } < > >> , ; : . ... .. := = => ? @ * & " \' \\( /* */ // #unroll #alias 0 1e999 -1 “ 😀 \0 \n'.split(
    ' ',
  ),
  ...'if else for foreach case default class enum new proc var const return this base init release operator'.split(' '),
  ...'pattern named as with is valid copy null void int string private static extern import try catch throw'.split(' '),
]

/** One to three edits to the text's tokens or lines. */
export function mutate(text, below) {
  const pieces = text.match(/\w+|\s+|[^]/g) ?? ['']
  const words = pieces.filter((piece) => /^\w/.test(piece))
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const at = below(pieces.length + 1)
    const from = below(pieces.length + 1)
    const word = pieces.findIndex((piece, index) => index >= at && /^\w/.test(piece))
    const changes = [
      () => pieces.splice(at, 1),
      () => pieces.splice(at, 1 + below(20)),
      () => pieces.splice(at, 0, ` ${INSERTED[below(INSERTED.length)]} `),
      () => pieces.splice(at, 1, INSERTED[below(INSERTED.length)]),
      () => pieces.splice(at, 0, ...pieces.slice(from, from + 1 + below(20))),
      () => pieces.splice(Math.max(at, from)),
      // These mostly leave the syntax sound, and so reach deep into the checker.
      ...Array(4).fill(() => pieces.splice(word, 1, words[below(words.length)])),
    ]
    changes[below(changes.length)]()
  }
  return pieces.join('')
}
