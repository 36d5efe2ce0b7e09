// The playground, built from build/ into a scratch folder and served on the loopback address.
import fs from 'node:fs'
import path from 'node:path'
import { context } from 'esbuild'
import { MODULES, SOURCE } from '../../scripts/build/files.js'
import { buildPlayground } from '../../scripts/build/playground.js'
import { scratchFolder } from '../support/scratch.js'

/** Gives its address, which is not at the server's root, and the way to stop the server. */
export async function serveSite() {
  const servedir = scratchFolder()
  // Baking again would rewrite files that other tests are reading.
  const get = (source) =>
    fs.readFileSync(path.join(MODULES, path.relative(SOURCE, source)).replace(/ts$/, 'js'), 'utf8')
  await buildPlayground({ get }, path.join(servedir, 'try'))
  const server = await context({})
  const { port } = await server.serve({ servedir, host: '127.0.0.1', port: 0 })
  return { address: `http://127.0.0.1:${port}/try/`, close: () => server.dispose() }
}
