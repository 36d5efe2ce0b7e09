/**
 * The `xxvm` executable. It only chooses which bundle to load, so that running a source file does not pay for
 * commander, and running bytecode never loads the compiler.
 */
import { existsSync } from 'node:fs'
import { beginMixing } from '../vm/hot/compile.js'
import { MAX_MEMORY } from '../vm/layout.js'
import { wasmMemoryOf } from '../vm/memory.js'
import { NODE_ENGINE } from '../vm/node-engine.js'
import { loadPart, usePartBriefly } from './code-cache.js'
import { reportFailure, statusOf } from './failure.js'
import { isBytecode, readInput } from './input.js'
import type * as Commands from './parts/commands.js'
import type * as RunBytecode from './parts/run-bytecode.js'
import type * as RunCompiled from './parts/run-compiled.js'
import type * as RunSource from './parts/run-source.js'
import type { Compile } from './prepared.js'
import { programCacheFor } from './program-cache.js'
import { fileToRun, readRunLine, type RunLine } from './run-options.js'

const COMMANDS = ['run', 'check', 'test', 'compile', 'dis', 'build', 'profile', 'fmt', 'lsp', 'dap', 'help']

/** `xxvm file.xx` is short for `xxvm run file.xx`, which is what a `#!/usr/bin/env xxvm` line leads to. */
function namesProgram(words: string[]): boolean {
  const file = fileToRun(words)
  if (file === undefined || COMMANDS.includes(file)) return false
  return /^-$|\.xxb?$|[/\\]/.test(file) || existsSync(file)
}

function run(written: RunLine): number {
  // V8 answers so large a reservation with a full collection, which is quickest now, while its heap is nearly empty. It
  // does not count a shared memory, but JavaScript copies within one more slowly, which matters to the interpreter alone.
  const { maxMemory, jit } = written.options
  const line = { ...written, reserved: maxMemory ? undefined : wasmMemoryOf(MAX_MEMORY, jit !== 'off') }
  const input = readInput(line.file)
  if (isBytecode(input)) return loadPart<typeof RunBytecode>('run-bytecode').run(input, line)
  const cache = programCacheFor(input, line)
  let compiler: typeof RunSource | undefined
  const compile: Compile = (stage, sources) =>
    (compiler ??= loadPart<typeof RunSource>('run-source', sources !== undefined)).compile(
      loadPart,
      input,
      stage,
      sources,
    )
  const runWith = (part: typeof RunCompiled) => part.run(line, cache, compile)
  if (jit === 'off' || !NODE_ENGINE.v8 || !cache?.recall().prepared?.savedCode) return runWith(loadPart('run-compiled'))
  // Saved code needs neither the interpreter nor the translator. Its flags come first, since a code cache depends on them too.
  beginMixing(NODE_ENGINE)
  return usePartBriefly('run-compiled', runWith)
}

async function runCommand(words: string[]): Promise<void> {
  process.on('uncaughtException', (error) => process.exit(reportFailure(error)))
  process.exitCode = await loadPart<typeof Commands>('commands').main(words)
}

const words = process.argv.slice(2)
if (words[0] !== 'run' && namesProgram(words)) words.unshift('run')
// Only the general bundle keeps the names that make a stack trace readable.
const line = words[0] === 'run' && !process.env.XXVM_DEBUG ? readRunLine(words.slice(1)) : undefined
if (line) process.exit(statusOf(() => run(line)))
else void runCommand(words)
