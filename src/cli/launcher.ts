/**
 * The `xxvm` executable. It only chooses which of three bundles to load, so that running a source file does not pay for
 * commander or msgpackr, and running bytecode never loads the compiler.
 */
import { existsSync } from 'node:fs'
import { loadPart } from './code-cache.js'
import { reportFailure, statusOf } from './failure.js'
import { isBytecode, readInput } from './input.js'
import type * as Commands from './parts/commands.js'
import type * as Runner from './parts/run-source.js'
import { readRunLine, type RunLine } from './run-options.js'

const COMMANDS = ['run', 'check', 'compile', 'dis', 'build', 'profile', 'fmt', 'lsp', 'help']

/** `xxvm file.xx` is short for `xxvm run file.xx`, which is what a `#!/usr/bin/env xxvm` line leads to. */
function namesProgram(words: string[]): boolean {
  const file = readRunLine(words.filter((word) => word !== '--watch'))?.file
  if (file === undefined || COMMANDS.includes(file)) return false
  return /^-$|\.xxb?$|[/\\]/.test(file) || existsSync(file)
}

function run(line: RunLine): number {
  const input = readInput(line.file)
  return loadPart<typeof Runner>(isBytecode(input) ? 'run-bytecode' : 'run-source').run(input, line)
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
