/** The engine under Node. */
import type { Engine } from './engine.js'
import { loadModule } from './node-system.js'

export const NODE_ENGINE: Engine = {
  // The first use of `performance` would load modules for over a millisecond.
  now: () => process.uptime() * 1000,
  // Other runtimes imitate Node's modules, but not V8's flags.
  v8:
    process.versions.bun || process.versions.deno
      ? undefined
      : { version: parseInt(process.versions.v8), flags: () => loadModule('v8') },
}
