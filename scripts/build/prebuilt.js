// dist/ holds the library as bytecode, under a name that is a hash of the compiler and the sources that it was made from.
import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { DIST, filesUnder, MODULES, removeAll, SOURCE, writeOutput } from './files.js'

const PATTERNS = join(SOURCE, 'compiler/prebuilt/patterns.xx')
const INPUTS = ['source', 'lexer', 'compiler', 'bytecode', 'portable']

/** Gives the file's name. Making it takes seconds, so a `quick` build does without one that is out of date. */
export async function buildPrebuiltLibrary(quick) {
  const hash = createHash('sha256')
  const inputs = INPUTS.flatMap((folder) => filesUnder(join(MODULES, folder))).filter(
    (path) => !/\bcpp\b/.test(path.slice(MODULES.length)),
  )
  for (const path of [PATTERNS, ...inputs.sort()]) hash.update(readFileSync(path))
  const name = `prebuilt-${hash.digest('hex').slice(0, 16)}.txt`
  if (existsSync(join(DIST, name))) return name
  removeAll(filesUnder(DIST).filter((path) => basename(path).startsWith('prebuilt-')))
  if (quick) return name
  const { buildLibrary } = await import(pathToFileURL(join(MODULES, 'compiler/prebuilt/build.js')))
  writeOutput(join(DIST, name), buildLibrary({ path: 'patterns.xx', contents: readFileSync(PATTERNS) }))
  return name
}
