/** The engine under Node. */
import { attempt } from '../portable/attempt.js'
import type { Engine, V8Flags } from './engine.js'
import { loadModule } from './node-system.js'

let flags: V8Flags | undefined

/**
 * `node:v8` loads Node's streams, which takes a quarter of Node's own start-up time. The binding under it has the same
 * functions and loads nothing. It is deprecated, so the module serves wherever the binding has gone.
 */
function loadFlags(): V8Flags {
  const binding = attempt(bindingOfV8)
  return binding?.setFlagsFromString && binding.cachedDataVersionTag ? (binding as V8Flags) : loadModule('v8')
}

function bindingOfV8(): Partial<V8Flags> {
  const node = process as unknown as { noDeprecation?: boolean; binding(name: string): Partial<V8Flags> }
  const { noDeprecation } = node
  if (noDeprecation) return node.binding('v8')
  node.noDeprecation = true
  try {
    return node.binding('v8')
  } finally {
    node.noDeprecation = noDeprecation
  }
}

export const NODE_ENGINE: Engine = {
  // The first use of `performance` would load modules for over a millisecond.
  now: () => process.uptime() * 1000,
  // Other runtimes imitate Node's modules, but not V8's flags.
  v8:
    process.versions.bun || process.versions.deno
      ? undefined
      : { version: parseInt(process.versions.v8), flags: () => (flags ??= loadFlags()) },
}
