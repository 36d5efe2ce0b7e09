/** Syntax that the parser reads and the checker has no rule for. */
import type { Span } from '../../source/source.js'
import type { Expression } from './model/program.js'
import { error } from './report.js'
import type { Context } from './state.js'

export const unbuilt = (context: Context, span: Span): Expression => error(context, span, 'this is not supported')
