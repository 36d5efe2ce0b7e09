// Builds build/ (one module per source file, for the tests) and dist/ (the bundles that the package ships).
// Usage: node scripts/build.js [--modules-only | --no-types]
import { parseArgs } from 'node:util'
import { buildBundles } from './build/bundles.js'
import { buildModules } from './build/modules.js'
import { writeDeclarations, writeLicences } from './build/package.js'

const { values } = parseArgs({ options: { 'modules-only': { type: 'boolean' }, 'no-types': { type: 'boolean' } } })

try {
  const baked = await buildModules()
  if (!values['modules-only']) {
    writeLicences(await buildBundles(baked))
    if (!values['no-types']) await writeDeclarations()
  }
} catch (error) {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error)
  process.exitCode = 1
}
