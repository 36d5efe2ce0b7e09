/** A value as `assertEqual` shows it: as it prints, but with the strings and characters in it quoted. */
import { callLibrary } from '../calls/call.js'
import { appendText } from '../expressions/text.js'
import { directCall } from '../model/build.js'
import { libraryPatternOf } from '../model/classes.js'
import type { Expression } from '../model/program.js'
import { CHAR, STRING } from '../model/types.js'
import type { Context } from '../state.js'
import { textProcedure } from './text.js'

export function appendShown(context: Context, out: Expression, value: Expression): Expression {
  const { type, span } = value
  // Within an object's text, a call is that of its own `toString()`, and a constant is punctuation or a name.
  const isData = value.kind !== 'call' && value.kind !== 'constant'
  const isCollection = ['Map', 'Set', 'Deque'].includes(libraryPatternOf(type) ?? '')
  if (isCollection || (isData && (type === STRING || type === CHAR)))
    return callLibrary(context, 'appendQuoting', [out, value], span)
  if (['error', 'integer', 'float', 'bool', 'char', 'string'].includes(type.kind))
    return appendText(context, out, value)
  return directCall(textProcedure(context, type, span, appendShown), [out, value], span)
}
