/** `outer: for …`, and the loops that `break outer` and `continue outer` can name. */
import type { Name, StatementOf as NodeOf } from '../../syntax/tree.js'
import { recordName } from '../editor/index.js'
import type { JumpTarget, Statement } from '../model/program.js'
import { advice, declaredHere, didYouMean, error } from '../report.js'
import type { Context } from '../state.js'
import { checkStatement } from './statement.js'

export interface LoopLabel {
  name: Name
  /** Set by the first loop that is checked under the label. */
  target?: JumpTarget
}

function recordLabel(context: Context, use: Name, declared: Name): void {
  recordName(context, use, { kind: 'name', declared, code: `${declared.text}:` })
}

export function checkLabelled(context: Context, { label: name, loop }: NodeOf<'labelled'>): Statement | Statement[] {
  const { loopLabels = [] } = context
  const outer = loopLabels.find((each) => each.name.text === name.text)
  if (outer)
    error(
      context,
      name,
      `a loop around this one is already labelled '${name.text}'`,
      declaredHere(name.text, outer.name),
    )
  recordLabel(context, name, name)
  return checkStatement({ ...context, loopLabels: [{ name }, ...loopLabels] }, loop)
}

/** Gives nothing once a mistake has been reported. */
export function loopLabelled(context: Context, name: Name): JumpTarget | undefined {
  const { loopLabels = [] } = context
  const label = loopLabels.find((each) => each.name.text === name.text)
  if (label) {
    recordLabel(context, name, label.name)
    return label.target
  }
  const { help } = didYouMean(context, name.text, name, () => loopLabels.map((each) => each.name.text))
  const inLambda = context.procedure.role === 'lambda' ? ' in this lambda' : ''
  const details = help ? { help } : advice(`write '${name.text}:' before the loop`)
  return void error(context, name, `no loop around this${inLambda} is labelled '${name.text}'`, details)
}
