// dist/ holds what the package runs: the executable, the parts that it loads, the two servers for editors and the API.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { build } from 'esbuild'
import { BUNDLE_CONTENTS, DIST, filesUnder, removeAll, ROOT, SOURCE, writeOutput } from './files.js'
import { buildEsModules, sharedErrors } from './library.js'

/** The bundles that src/cli/code-cache.ts loads. */
const PARTS = ['run-source', 'run-bytecode', 'run-compiled', 'commands']

const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))

export function bakedValues(baked) {
  return {
    name: 'baked values',
    setup(bundler) {
      bundler.onLoad({ filter: /\.baked\.ts$/ }, ({ path }) => ({ contents: baked.get(path) }))
    },
  }
}

/** No other command should pay for reading the libraries of the language server or the debugger. */
const separateServers = {
  name: 'separate servers',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/(lsp|dap)\/index\.js$/ }, ({ path }) => ({
      path: `./${path.split('/')[1]}.cjs`,
      external: true,
    }))
  },
}

/** A bundle has a `require` already, and loading `node:module` to make another would slow every start. */
const ownRequire = {
  name: 'own require',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:module$/ }, ({ path }) => ({ path, namespace: 'own-require' }))
    bundler.onLoad({ filter: /./, namespace: 'own-require' }, () => ({
      contents: 'export const createRequire = () => require',
    }))
  },
}

/** V8 keeps an ASCII source at one byte a character, and needs no decoding for it. esbuild leaves regexes as written. */
const toAscii = (text) =>
  text.replace(/[\x80-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)

/** Writes the bundles, and returns the paths of all files that went into them. */
export async function buildBundles(baked) {
  const plugins = [bakedValues(baked), separateServers]
  const contents = {}

  async function bundle(name, entry, { define, before = '', after = '', mode, small = false, more = [] } = {}) {
    const { outputFiles, metafile } = await build({
      entryPoints: [join(SOURCE, entry)],
      absWorkingDir: ROOT,
      bundle: true,
      platform: 'node',
      format: 'cjs',
      target: 'node20',
      // A library's ES modules can be shaken, and its `node` entry may reach for a native add-on.
      mainFields: ['module', 'main'],
      // `import()` would start Node's ES module loader.
      supported: { 'dynamic-import': false },
      define: { VERSION: JSON.stringify(version), ...define },
      minifyWhitespace: small,
      minifyIdentifiers: small,
      legalComments: 'none',
      logLevel: 'warning',
      metafile: true,
      write: false,
      plugins: small ? [...plugins, ownRequire] : [...plugins, ...more],
    })
    const [{ inputs }] = Object.values(metafile.outputs)
    contents[name] = Object.keys(inputs).filter((input) => inputs[input].bytesInOutput > 0)
    const text = before + toAscii(outputFiles[0].text) + after
    writeOutput(join(DIST, `${name}.cjs`), text, mode)
    return createHash('sha256').update(text).digest('hex').slice(0, 16)
  }

  // Every byte of the `run` parts is read at every start. `XXVM_DEBUG` runs the same code from `commands`, with its names.
  const part = (name) =>
    bundle(name, `cli/parts/${name}.ts`, {
      before: '(function (module, require, __dirname) {\n',
      after: '})\n',
      small: name !== 'commands',
    })
  const [hashes] = await Promise.all([
    Promise.all(PARTS.map(part)),
    bundle('index', 'index.ts', { more: [sharedErrors] }),
    bundle('runtime', 'runtime.ts', { more: [sharedErrors] }),
    bundle('errors', 'embed/errors.ts'),
    buildEsModules('node', plugins),
    buildEsModules('browser', plugins),
    bundle('lsp', 'lsp/index.ts'),
    bundle('dap', 'dap/index.ts'),
  ])
  await bundle('xxvm', 'cli/launcher.ts', {
    define: { PART_HASHES: JSON.stringify(Object.fromEntries(PARTS.map((name, index) => [name, hashes[index]]))) },
    before: '#!/usr/bin/env node\n',
    mode: 0o755,
  })
  removeAll(filesUnder(join(DIST, 'cache')).filter((path) => !hashes.some((hash) => basename(path).includes(hash))))
  writeOutput(BUNDLE_CONTENTS, JSON.stringify(contents))
  return Object.values(contents).flatMap((inputs) => inputs.map((input) => resolve(ROOT, input)))
}
