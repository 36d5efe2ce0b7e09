// The embedding API's bundles: CommonJS for Node itself, and ES modules for bundlers, for Node and for the browser.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { build } from 'esbuild'
import { DIST, filesUnder, removeAll, ROOT, SOURCE, writeOutput } from './files.js'

/** Takes `name.browser.ts` wherever there is one beside the `name.ts` that is imported. */
export const browserVariants = {
  name: 'browser variants',
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
      const variant = resolve(resolveDir, path).replace(/\.js$/, '.browser.ts')
      return existsSync(variant) ? { path: variant } : undefined
    })
  },
}

/** msgpackr looks for these. Saying that they are absent keeps a bundler from adding its imitations. */
export const NO_NODE_GLOBALS = { Buffer: 'undefined', global: 'globalThis' }

/** `xxvm` and `xxvm/runtime` must throw the same classes. */
export const sharedErrors = {
  name: 'shared errors',
  setup(bundler) {
    bundler.onResolve({ filter: /\/errors\.js$/ }, ({ path, resolveDir }) =>
      resolve(resolveDir, path) === join(SOURCE, 'embed/errors.js')
        ? { path: './errors.cjs', external: true }
        : undefined,
    )
  },
}

/**
 * The compiler has a file to itself, which `index.js` only names. The package declares that it has no side effects, so
 * a bundler leaves that file out for a host that imports only `load`.
 */
const INDEX = "export * from './compiler.js'\nexport * from './runtime.js'\n"

export async function buildEsModules(platform, plugins) {
  const isBrowser = platform === 'browser'
  const outdir = join(DIST, platform)
  const { outputFiles } = await build({
    entryPoints: { compiler: join(SOURCE, 'embed/compile.ts'), runtime: join(SOURCE, 'runtime.ts') },
    absWorkingDir: ROOT,
    outdir,
    bundle: true,
    splitting: true,
    chunkNames: 'shared',
    platform,
    format: 'esm',
    target: 'es2022',
    mainFields: ['module', 'main'],
    define: isBrowser ? NO_NODE_GLOBALS : {},
    legalComments: 'none',
    logLevel: 'warning',
    write: false,
    plugins: isBrowser ? [...plugins, browserVariants] : plugins,
  })
  const files = new Map([...outputFiles.map(({ path, text }) => [path, text]), [join(outdir, 'index.js'), INDEX]])
  for (const [path, text] of files) writeOutput(path, text)
  removeAll(filesUnder(outdir).filter((path) => !files.has(path)))
}
