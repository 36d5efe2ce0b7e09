/** What a debugger is told while a program is lowered. It may emit code of its own into the frame. */
import type { Span } from '../../source/source.js'
import type { Statement, Variable } from '../check/model/program.js'
import type { Operand } from '../ir/module.js'
import type { Frame } from './code/frame.js'
import type { Storage } from './code/variables.js'

export interface Watcher {
  /** It must call `lower`, once. */
  statement(frame: Frame, statement: Statement, lower: () => void): void
  /** Control comes to a test that starts no statement: that of an `else if`, or of a loop after a round. */
  test(frame: Frame, span: Span): void
  /** The variable has just got its place and its first value. */
  bound(frame: Frame, variable: Variable, storage: Storage): void
  /** The error is about to be thrown, and nothing has been unwound. */
  thrown(frame: Frame, error: Operand): void
}

/** A frame's variables, with the watcher told of each. */
export class WatchedVariables extends Map<Variable, Storage> {
  constructor(
    private readonly frame: Frame,
    private readonly watcher: Watcher,
  ) {
    super()
  }

  override set(variable: Variable, storage: Storage): this {
    super.set(variable, storage)
    this.watcher.bound(this.frame, variable, storage)
    return this
  }
}
