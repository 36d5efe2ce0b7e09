// The playground: a static site, which any web server can serve from its folder.
import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { build } from 'esbuild'
import { bakedValues } from './bundles.js'
import { ROOT, writeOutput } from './files.js'
import { browserVariants, NO_NODE_GLOBALS } from './library.js'
import { writeLicences } from './package.js'

const PLAYGROUND = join(ROOT, 'playground')

export const SITE = join(PLAYGROUND, 'dist')

/** An example's first line is its title. Its `args` and `stdin` lines are those of a spec program, and are taken out. */
export function readExamples() {
  const folder = join(PLAYGROUND, 'examples')
  return readdirSync(folder)
    .filter((name) => name.endsWith('.xx'))
    .sort()
    .map((name) => {
      const text = readFileSync(join(folder, name), 'utf8')
      const marked = (marker) => Array.from(text.matchAll(new RegExp(`^// ${marker}: (.*)`, 'gm')), ([, rest]) => rest)
      return {
        title: /^\/\/ (.*)/.exec(text)[1],
        source: text.replace(/^\/\/ (args|stdin): .*\n/gm, ''),
        arguments: marked('args').join(' '),
        input: marked('stdin').join('\n'),
      }
    })
}

/** `baked` is what `buildModules` gives. */
export async function buildPlayground(baked, site = SITE) {
  const { outputFiles, metafile } = await build({
    entryPoints: {
      main: join(PLAYGROUND, 'src/main.ts'),
      worker: join(PLAYGROUND, 'src/worker/index.ts'),
      style: join(PLAYGROUND, 'src/style.css'),
    },
    absWorkingDir: ROOT,
    outdir: site,
    bundle: true,
    minify: true,
    target: 'es2022',
    mainFields: ['module', 'main'],
    define: { ...NO_NODE_GLOBALS, EXAMPLES: JSON.stringify(readExamples()) },
    legalComments: 'none',
    logLevel: 'warning',
    metafile: true,
    write: false,
    plugins: [bakedValues(baked), browserVariants],
  })
  for (const { path, text } of outputFiles) writeOutput(path, text)
  for (const name of ['index.html', 'icon.svg'])
    writeOutput(join(site, name), readFileSync(join(PLAYGROUND, name), 'utf8'))
  writeLicences(
    Object.keys(metafile.inputs).map((input) => resolve(ROOT, input)),
    site,
  )
}
