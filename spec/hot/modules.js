/** Runs `action` with `replacement` for WebAssembly's `Module`, which is given the real one. */
export function replacingModule(replacement, action) {
  const { Module } = WebAssembly
  WebAssembly.Module = function (bytes) {
    return replacement(Module, bytes)
  }
  try {
    return action()
  } finally {
    WebAssembly.Module = Module
  }
}

/** The number of WebAssembly modules that `action` compiles. */
export function countingModules(action) {
  let count = 0
  replacingModule((Module, bytes) => (count++, new Module(bytes)), action)
  return count
}

// The tier weighs compiling against the time that has passed. Here each look at the clock finds it a millisecond on.
let looks = 0
process.uptime = () => looks++ / 1000
