// Builds build/ (one module per source file, for the tests) and dist/ (the bundles that the package ships).
// Usage: node scripts/build.js [--modules-only | --no-types]
// With --no-types, a build over an earlier one also leaves out the prebuilt library if the compiler has changed.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { buildBundles } from './build/bundles.js'
import { DIST } from './build/files.js'
import { buildModules } from './build/modules.js'
import { buildPrebuiltLibrary } from './build/prebuilt.js'
import { writeDeclarations, writeLicences } from './build/package.js'

const { values } = parseArgs({ options: { 'modules-only': { type: 'boolean' }, 'no-types': { type: 'boolean' } } })

try {
  const baked = await buildModules()
  if (!values['modules-only']) {
    const isRebuild = existsSync(join(DIST, 'xxvm.cjs'))
    writeLicences(await buildBundles(baked, await buildPrebuiltLibrary(values['no-types'] && isRebuild)))
    if (!values['no-types']) await writeDeclarations()
  }
} catch (error) {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error)
  process.exitCode = 1
}
