// Builds the playground into playground/dist, and serves it to this machine alone.
// Usage: node scripts/playground.js [--build] [--port NUMBER]
import { relative } from 'node:path'
import { parseArgs } from 'node:util'
import { context } from 'esbuild'
import { buildModules } from './build/modules.js'
import { buildPlayground, SITE } from './build/playground.js'

try {
  const { values } = parseArgs({ options: { build: { type: 'boolean' }, port: { type: 'string' } } })
  if (values.port !== undefined && !(/^\d+$/.test(values.port) && values.port < 65536))
    throw new Error('--port takes a number from 0 to 65535')
  await buildPlayground(await buildModules())
  if (values.build) console.log(`The playground is in ${relative('.', SITE)}`)
  else {
    const server = await context({ logLevel: 'silent' })
    const { port } = await server.serve({ servedir: SITE, host: '127.0.0.1', port: values.port && Number(values.port) })
    console.log(`The playground is at http://127.0.0.1:${port}/ (Ctrl-C stops it)`)
  }
} catch (error) {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(`error: ${error.message}`)
  process.exit(1)
}
