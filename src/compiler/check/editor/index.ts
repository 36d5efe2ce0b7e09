/** What the checker records for an editor. A pattern's text is recorded once for each instance. */
import type { Span } from '../../../source/source.js'
import type { Argument, EnumDeclaration } from '../../syntax/tree.js'
import type { Field } from '../model/classes.js'
import type { Parameter, Procedure, Variable } from '../model/program.js'
import type { EnumType, Type } from '../model/types.js'
import type { Callable, ClassTemplate, Context, Unit } from '../state.js'

export type Meaning =
  | { kind: 'variable'; variable: Variable }
  | { kind: 'field'; field: Field }
  | { kind: 'procedure'; procedure: Procedure }
  | { kind: 'type'; type: Type }
  | { kind: 'pattern'; template: ClassTemplate }
  /** The name of a module or a loop, or one from `using`. `code` shows its declaration. */
  | { kind: 'name'; declared: Span; code: string; documentation?: string }
  | { kind: 'enumMember'; type: EnumType; name: string }
  /** A label in a call, or in the parameter's own declaration. `shorthand` is `f(width:)`, which also reads a variable. */
  | { kind: 'label'; parameter: Parameter; procedure: Procedure; shorthand?: boolean }

export interface EditorIndex {
  /** Every name, where it is declared and where it is used. */
  names: { span: Span; meaning: Meaning }[]
  /** Every call, sound or not. `slots` has an entry for each written argument that is bound to one parameter. */
  calls: {
    span: Span
    arguments: Argument[]
    candidates: Callable[]
    /** Leading parameters that the receiver fills: 1 for a method of a string or an array. */
    hidden: number
    chosen?: Procedure
    slots?: Map<Argument, number>
    context: Context
  }[]
  /** Every name after a `.`, even an empty one, with the type before it. `isCase` is a member after `case` or `is`.
   * An enum that is a `pattern` has no type until its member is known. */
  members: {
    span: Span
    type: Type
    isStatic: boolean
    isCase?: boolean
    pattern?: EnumDeclaration
    context: Context
  }[]
  /** Every name after a module's name and its `.`, even an empty one. */
  qualified: { span: Span; unit: Unit }[]
  /** Every block and file. `visibleNames` and `lookUp` in `scope.ts` answer for the context. */
  scopes: { span: Span; context: Context }[]
}

export function recordName(context: Context, span: Span, meaning: Meaning): void {
  if (!span.file.library) context.checker.index?.names.push({ span, meaning })
}

/** The program's files. */
export function unitsOf({ scopes }: EditorIndex): Unit[] {
  return [...new Set(scopes.flatMap(({ context }) => context.scope.parent?.unit ?? []))]
}
