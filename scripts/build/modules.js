// build/ mirrors src/, one ES module for each file, so that tests can import any part.
import { existsSync, statSync } from 'node:fs'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { build } from 'esbuild'
import { filesUnder, MODULES, removeAll, ROOT, SOURCE, writeOutput } from './files.js'

const moduleOf = (source) => join(MODULES, relative(SOURCE, source)).replace(/\.ts$/, '.js')
const isBaked = (source) => source.endsWith('.baked.ts')
const isStale = (source) =>
  !existsSync(moduleOf(source)) || statSync(moduleOf(source)).mtimeMs <= statSync(source).ctimeMs

function translate(sources, options = {}) {
  return build({
    entryPoints: sources,
    absWorkingDir: ROOT,
    outbase: SOURCE,
    outdir: MODULES,
    format: 'esm',
    target: 'node20',
    logLevel: 'warning',
    // The launcher, which is only ever run as a CommonJS bundle, uses `require`.
    logOverride: { 'unsupported-require-call': 'silent' },
    write: false,
    ...options,
  }).then(({ outputFiles }) => outputFiles)
}

const LONG_TEXT = 500

/** A long text becomes a getter, which V8 neither compiles nor keeps in its code cache until it is used. */
function literalOf(value) {
  if (Array.isArray(value)) return `[${value.map(literalOf)}]`
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  const properties = Object.entries(value).map(([key, inner]) =>
    typeof inner === 'string' && inner.length >= LONG_TEXT
      ? `get ${JSON.stringify(key)}() { return ${literalOf(inner)} }`
      : `${JSON.stringify(key)}: ${literalOf(inner)}`,
  )
  return `{${properties}}`
}

function constantsOf(source, exports) {
  return Object.entries(exports)
    .map(([name, value]) => {
      const json = JSON.stringify(value)
      if (json === undefined || !isDeepStrictEqual(JSON.parse(json), value)) {
        throw new Error(`${relative(ROOT, source)}: '${name}' is not plain JSON data, so it cannot be baked`)
      }
      return `export const ${name} = ${literalOf(value)}\n`
    })
    .join('')
}

/** Runs each `*.baked.ts` module, as if from its place in src/, and leaves only the values that it exports. */
async function bake(sources) {
  for (const source of sources) {
    const define = { 'import.meta.url': JSON.stringify(pathToFileURL(source)) }
    for (const { path, text } of await translate([source], { define })) writeOutput(path, text)
  }
  const baked = new Map()
  for (const source of sources) baked.set(source, constantsOf(source, await import(pathToFileURL(moduleOf(source)))))
  for (const [source, text] of baked) writeOutput(moduleOf(source), text)
  return baked
}

/** Brings build/ up to date, and returns the text of each baked module by the path of its source. */
export async function buildModules() {
  const sources = filesUnder(SOURCE).filter((path) => /(?<!\.d)\.ts$/.test(path))
  const wanted = new Set(sources.map(moduleOf))
  removeAll(filesUnder(MODULES).filter((path) => path.endsWith('.js') && !wanted.has(path)))

  const stale = sources.filter((source) => !isBaked(source) && isStale(source))
  // Removed first, since an output that keeps its old date would stay stale.
  removeAll(stale.map(moduleOf))
  if (stale.length > 0) for (const { path, text } of await translate(stale)) writeOutput(path, text)
  return bake(sources.filter(isBaked))
}
