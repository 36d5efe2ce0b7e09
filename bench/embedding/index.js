// The embedding group: what crossing between JavaScript and a sandbox costs, beside quickjs-emscripten and wasmoon.
import path from 'node:path'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { ROOT } from '../engines.js'
import { execute } from '../measure.js'
import { attempt, fixed, printTable, progress, verdict } from '../report.js'
import { MEASURES } from './measures.js'
import { SANDBOXES } from './sandboxes.js'

const IMPORTS = ['compile', 'load']

/** The bytes that a page downloads for one import, minified and gzipped. */
function sizeOf(name) {
  const stdin = { contents: `export { ${name} } from 'xxvm'`, resolveDir: ROOT }
  const [{ contents }] = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false }).outputFiles
  return gzipSync(contents, { level: 9 }).length
}

export async function measureEmbedding({ quick }) {
  const microseconds = {}
  for (const [measure, { title, only }] of Object.entries(MEASURES)) {
    progress(`embedding: ${title}`)
    microseconds[measure] = {}
    for (const sandbox of only ? [only] : Object.keys(SANDBOXES)) {
      const command = [
        process.execPath,
        path.join(import.meta.dirname, 'one.js'),
        sandbox,
        measure,
        quick ? '0.8' : '2',
      ]
      microseconds[measure][sandbox] = await attempt(() => Number(execute(command).output))
    }
  }
  return { microseconds, sizes: Object.fromEntries(IMPORTS.map((name) => [name, sizeOf(name)])) }
}

export function printEmbedding({ microseconds, sizes }) {
  printTable(
    'Embedding, in microseconds of CPU time, with limits set',
    ['measure', ...Object.values(SANDBOXES).map(({ title }) => title), 'xxvm ÷ QuickJS', 'target', ''],
    Object.entries(MEASURES).map(([measure, { title, most }]) => {
      const times = microseconds[measure]
      const ratio = times.xxvm / times.quickjs
      const cells = Object.keys(SANDBOXES).map((sandbox) => fixed(times[sandbox], times[sandbox] < 100 ? 2 : 0))
      return [title, ...cells, fixed(ratio, 3), ...verdict(ratio, most)]
    }),
  )
  printTable(
    'A browser bundle, minified and gzipped',
    ['import', 'KiB'],
    IMPORTS.map((name) => [name, fixed(sizes[name] / 1024, 0)]),
  )
}
