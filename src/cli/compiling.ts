import type { Checked, Compiled } from '../compiler/pipeline.js'
import { renderDiagnostic } from '../source/render.js'
import { Failure, STATUS } from './failure.js'
import { type Input, isBytecode, readInput } from './input.js'
import { usesColour, writeError } from './terminal.js'

export function readSource(word: string): Input {
  const input = readInput(word)
  if (isBytecode(input)) throw new Failure(STATUS.usage, `${input.path} is bytecode, and this command needs source`)
  return input
}

export const renderDiagnostics = (diagnostics: Checked['diagnostics'], colour: boolean): string =>
  diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, colour).trimEnd()}\n`).join('')

export function printDiagnostics(diagnostics: Checked['diagnostics']): void {
  if (diagnostics.length > 0) writeError(renderDiagnostics(diagnostics, usesColour()))
}

let deniesWarnings = false

/** Holds for the whole command. */
export const denyWarnings = (): void => void (deniesWarnings = true)

export const isFatal = ({ severity }: Checked['diagnostics'][number]): boolean => severity === 'error' || deniesWarnings

/** Prints the diagnostics, and ends the command if any is fatal. */
export function outputOf<Output>({ diagnostics, output }: Compiled<Output>): Output {
  printDiagnostics(diagnostics)
  if (!output || diagnostics.some(isFatal)) throw new Failure(STATUS.badInput)
  return output
}
