import type { Diagnostic, StackFrame } from './types.js'

/** The base of every error that the API throws about a script. Wrong arguments are a `TypeError` or a `RangeError`. */
export class XieXieError extends Error {
  override name = 'XieXieError'
}

export class CompileError extends XieXieError {
  override name = 'CompileError'

  /** `diagnostics` holds the warnings too. */
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ text }) => text).join('\n'))
  }
}

/** Bytecode that is damaged, or from a newer version. */
export class BytecodeError extends XieXieError {
  override name = 'BytecodeError'
}

/** The script needs `extern` procedures that the host has not supplied. */
export class LinkError extends XieXieError {
  override name = 'LinkError'

  constructor(readonly missing: readonly string[]) {
    super(`the host does not supply the extern procedure${missing.length > 1 ? 's' : ''} '${missing.join("', '")}'`)
  }
}

/** One of the language's run-time errors. The message is what the command prints, call stack included. */
export class RuntimeError extends XieXieError {
  override name = 'RuntimeError'
  /** Such as `index out of range` or `step limit`. */
  readonly kind: string
  readonly details: string
  readonly path: string
  readonly line: number
  /** Innermost first. The middle of a very deep stack is left out. */
  readonly callStack: readonly StackFrame[]

  constructor(message: string, facts: Pick<RuntimeError, 'kind' | 'details' | 'path' | 'line' | 'callStack'>) {
    super(message)
    this.kind = facts.kind
    this.details = facts.details
    this.path = facts.path
    this.line = facts.line
    this.callStack = facts.callStack
  }
}

/** The script called `System.exit` while the host was waiting for a result. */
export class ExitError extends XieXieError {
  override name = 'ExitError'

  constructor(readonly status: number) {
    super(`the script exited with status ${status}`)
  }
}
