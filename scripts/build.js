// Builds build/ (one module per source file, for the tests) and dist/ (the bundles that the package ships).
// Usage: node scripts/build.js [--modules-only]
import { parseArgs } from 'node:util'
import { buildBundles } from './build/bundles.js'
import { buildModules } from './build/modules.js'

const { values } = parseArgs({ options: { 'modules-only': { type: 'boolean' } } })

try {
  const baked = await buildModules()
  if (!values['modules-only']) await buildBundles(baked)
} catch (error) {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error)
  process.exitCode = 1
}
