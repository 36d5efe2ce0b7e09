// dist/ holds what the package runs: the executable, the parts that it loads, the two servers for editors and the API.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { basename, join, relative, resolve } from 'node:path'
import { build } from 'esbuild'
import { BUNDLE_CONTENTS, DIST, filesUnder, removeAll, ROOT, SOURCE, writeOutput } from './files.js'
import { buildEsModules, sharedErrors } from './library.js'

/** The bundles that src/cli/code-cache.ts loads. */
const PARTS = ['run-source', 'run-optimizer', 'run-bytecode', 'run-compiled', 'commands']

const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))

export function bakedValues(baked) {
  return {
    name: 'baked values',
    setup(bundler) {
      bundler.onLoad({ filter: /\.baked\.ts$/ }, ({ path }) => ({ contents: baked.get(path) }))
    },
  }
}

/**
 * Takes the library's source, which is baked as long texts, out of a part. The texts go behind its code, where
 * the loader reads only those that are asked for, and V8 keeps none of them in its code cache.
 */
function movingTexts(baked, appendix) {
  const moved = new Map()
  // esbuild loads modules in any order, so every text has its place before it starts.
  for (const [path, contents] of baked) {
    if (!/[/\\]library\.baked\.ts$/.test(path)) continue
    const getter = /\(\) \{ return ("(?:[^"\\]|\\.)*") \}/g
    const replace = (_, literal) => {
      const start = appendix.text.length
      appendix.text += toAscii(literal)
      return `() { return JSON.parse(readAppendix(${start}, ${appendix.text.length})) }`
    }
    moved.set(path, contents.replace(getter, replace))
  }
  return bakedValues(new Map([...baked, ...moved]))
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

/** The optimiser's part holds the passes alone, and takes the IR's modules from the compiler's. */
const borrowing = {
  name: 'borrowing',
  setup(bundler) {
    const lent = readFileSync(join(SOURCE, 'cli/parts/lent.ts'), 'utf8')
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const name = relative(SOURCE, resolve(resolveDir, path)).replaceAll('\\', '/')
      if (name.startsWith('compiler/optimize/')) return undefined
      if (lent.includes(`'../../${name}'`)) return { path: 'lent', external: true }
      return { errors: [{ text: `the optimiser imports ${name}, which src/cli/parts/lent.ts does not list` }] }
    })
  },
}

/** V8 keeps an ASCII source at one byte a character, and needs no decoding for it. esbuild leaves regexes as written. */
const toAscii = (text) =>
  text.replace(/[\x80-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)

/** Writes the bundles, and returns the paths of all files that went into them. */
export async function buildBundles(baked, prebuiltLibrary) {
  const plugins = [bakedValues(baked), separateServers]
  const contents = {}

  async function bundle(
    name,
    entry,
    { define, before = '', after = '', appendix = '', mode, small = false, more = [] } = {},
  ) {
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
      plugins: small ? [...more, ...plugins, ownRequire] : [...plugins, ...more],
    })
    const [{ inputs }] = Object.values(metafile.outputs)
    contents[name] = Object.keys(inputs).filter((input) => inputs[input].bytesInOutput > 0)
    const text = before + toAscii(outputFiles[0].text) + after + appendix
    writeOutput(join(DIST, `${name}.cjs`), text, mode)
    const hash = createHash('sha256').update(text).digest('hex').slice(0, 16)
    return { hash, codeLength: text.length - appendix.length }
  }

  // Every byte of the `run` parts is read at every start. `XXVM_DEBUG` runs the same code from `commands`, with its names.
  function part(name) {
    const appendix = { text: '// ' }
    const more = name === 'run-source' ? [movingTexts(baked, appendix)] : name === 'run-optimizer' ? [borrowing] : []
    return bundle(name, `cli/parts/${name}.ts`, {
      define: { PREBUILT_LIBRARY: JSON.stringify(prebuiltLibrary) },
      before: '(function (module, require, __dirname, readAppendix) {\n',
      after: '})\n',
      appendix: appendix.text,
      small: name !== 'commands',
      more,
    })
  }
  const [parts] = await Promise.all([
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
    define: { PARTS: JSON.stringify(Object.fromEntries(PARTS.map((name, index) => [name, parts[index]]))) },
    before: '#!/usr/bin/env node\n',
    mode: 0o755,
  })
  removeAll(filesUnder(join(DIST, 'cache')).filter((path) => !parts.some(({ hash }) => basename(path).includes(hash))))
  writeOutput(BUNDLE_CONTENTS, JSON.stringify(contents))
  return Object.values(contents).flatMap((inputs) => inputs.map((input) => resolve(ROOT, input)))
}
