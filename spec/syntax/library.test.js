import { isDeepStrictEqual } from 'node:util'
import t from 'tap'
import { findInLibrary, libraryNames } from '../../build/compiler/syntax/library.js'
import { parseFile } from '../../build/compiler/syntax/parser.js'

/** A body that is parsed on demand has its parts behind getters. */
const blockOf = ({ kind, statements, yields, start, end }) => ({ kind, statements, yields, start, end })

const plain = (node) =>
  JSON.stringify(node, (key, value) => {
    if (value?.kind === 'block') return blockOf(value)
    return key === 'file' ? undefined : typeof value === 'bigint' ? `${value}` : value
  })

const declarations = libraryNames().flatMap(findInLibrary)
const inPieces = new Set(declarations.map(plain))
const whole = [...new Set(declarations.map(({ file }) => file))].flatMap((file) => parseFile(file, []).statements)

t.ok(whole.length > 100)
t.ok(
  isDeepStrictEqual(inPieces, new Set(whole.map(plain))),
  'parsing the library on demand gives the trees of its files',
)
t.same(findInLibrary('constructor'), [], "JavaScript's own names are not in it")
