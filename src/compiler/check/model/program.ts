/** The checked program: names resolved, conversions explicit, patterns instantiated, labels turned into slots. */
import type { Span } from '../../../source/source.js'
import type { ArithmeticOperator, ComparisonOperator, Parameter as ParameterSyntax } from '../../syntax/tree.js'
import type { Budget } from '../budget.js'
import type { BinderParameter } from '../calls/binder.js'
import type { Callable, Instantiation, Scope } from '../state.js'
import type { ClassType, Field, Initial } from './classes.js'
import type { ProcParameter, Type } from './types.js'

export interface Variable {
  name: string
  span: Span
  type: Type
  documentation?: string
  /** The procedure that declares it. For a global, the one that holds the top-level statements. */
  owner: Procedure
  role: 'local' | 'parameter' | 'this' | 'global' | 'hidden'
  isConst: boolean
  isReference: boolean
  /** The value of a constant `const`, which takes the place of every use. */
  constant?: Expression
  /** It keeps the value that a place had at its declaration, and runs no `release` for it. Most are `const` references. */
  isSnapshot?: boolean
  /** For the checker's own decisions. Lowering works out how each variable is used from the finished program. */
  used?: boolean
  captured?: boolean
  declared?: boolean
}

export interface Parameter extends BinderParameter, ProcParameter {
  span: Span
  /** Which of the labels are former ones. */
  formerly: readonly string[]
  /** For a rest parameter, `type` is the array or the map, and this is the type of each argument. */
  argumentType: Type
  /** Takes any value, as its text. */
  takesText?: boolean
  /** Only ever read, so even a value with a `release` is lent rather than moved. */
  borrows?: boolean
  /** For one that carries a forwarded argument: how messages speak of the argument it ends up as. */
  subject?: string
  /** It carries a forwarded argument that a call moves on, so it owns that value whatever other calls take. */
  isMovedOn?: boolean
  /** It carries a forwarded argument into a generator, which outlives the call and so needs the value itself. */
  isKept?: boolean
  syntax?: ParameterSyntax
  /** The field that it sets, in an `init` that is not declared. */
  field?: Field
  variable: Variable
  /** Its own default. An override that has none inherits one. */
  default?: Initial
}

export interface Procedure {
  /** As a call stack shows it. */
  name: string
  span: Span
  /** `fields` is the `init` of a class that declares none; `initial` computes a default or a field's first value. */
  role: 'plain' | 'init' | 'fields' | 'release' | 'lambda' | 'initial' | 'entry' | 'extern' | 'intrinsic'
  parameters: Parameter[]
  result: Type
  /** `this`. */
  receiver?: Variable
  /** The class whose code this is. */
  owner?: ClassType
  body?: Statement
  /** The variables that hold named results. */
  results?: Variable[]
  callable?: Callable
  scope: Scope
  instantiation?: Instantiation
  /** For a lambda, the procedure that it is written in, and the variables it uses from there. */
  enclosing?: Procedure
  captures: Variable[]
  /** The `init` that this one starts by calling. */
  delegatesTo?: Procedure
  /** The methods that it overrides directly: its base class's first, and then those of interfaces. */
  overridden?: Procedure[]
  overriders: Procedure[]
  /** Its body is checked, or queued. */
  required?: boolean
  /** It, or an override of it, changes a field of `this`. */
  mutates?: boolean
  /**
   * Its result is written `T&`. In the finished program it returns the number of one of these paths from `this`, and the
   * indices that the path needs.
   */
  givesPlace?: { paths: Expression[]; isSplit?: boolean }
  /** For the body of a generator: its own copies of the parameters of the procedure that makes it. */
  generator?: { kept: Variable[] }
  inline?: 'always' | 'never'
  /** An intrinsic's pattern arguments. */
  patternTypes?: Type[]
}

/** A step in evaluating a call's arguments. */
export type ArgumentStep =
  /** With `when`, the argument counts only if that holds, and else the slot takes its default. */
  { kind: 'argument'; slot: number; value: Expression; when?: Expression } | { kind: 'prepare'; statement: Statement }

export interface BoundArguments {
  steps: ArgumentStep[]
  defaulted: number[]
  /** The first argument is the receiver of a method of a string or an array. */
  hasSelf?: boolean
  /** What was written, for the call site's map. Absent for a call that the compiler made up. */
  written?: { label?: string; slot: number }[]
}

/** Integers, characters, enums, booleans and a quad's bits are bigints. A string has one character for each byte. */
export type ConstantValue = bigint | number | string

export type ExpressionForm =
  | { kind: 'constant'; value: ConstantValue }
  /** Zero, empty or null, with no `init` run. Also stands for an expression in error, and for an idle field. */
  | { kind: 'blank'; isIdle?: boolean }
  | { kind: 'variable'; variable: Variable }
  /** Takes the value out of a variable: a hidden one that is not used again, or one that has a `release`. */
  | { kind: 'moved'; variable: Variable }
  /** One that `isChecked` is the value of an optional, and a run-time error to reach if that is empty. */
  | { kind: 'field'; object: Expression; field: Field; isChecked?: boolean }
  /** A `raw` access is known to be in bounds, and in a pinned buffer if it writes. */
  | { kind: 'index'; object: Expression; index: Expression; raw?: boolean }
  /** `map[key]`: element `find(key)` of the map's `values`. Assigning to it calls `store`. */
  | { kind: 'keyed'; object: Expression; key: Expression; values: Field; find: Procedure; store?: Procedure }
  /**
   * The part of `object` that a method with a `T&` result gives. With `found`, the method has been called already, and
   * that is what it returned. `steadier` is a slower method to call instead if the object may change before the use.
   */
  | {
      kind: 'part'
      object: Expression
      callee: Procedure
      arguments: BoundArguments
      found?: Expression
      steadier?: Procedure
    }
  | { kind: 'dereference'; pointer: Expression }
  /** `direct` calls this very procedure, whatever overrides it. An operator's receiver is an operand, read first. */
  | {
      kind: 'call'
      callee: Procedure
      receiver?: Expression
      direct?: boolean
      isOperator?: boolean
      arguments: BoundArguments
    }
  | { kind: 'callValue'; callee: Expression; arguments: BoundArguments }
  | { kind: 'construct'; init: Procedure; arguments: BoundArguments }
  /** Of type `T@`, or `T*` for an object owned by hand. */
  | { kind: 'new'; value: Expression }
  /** A growable or fixed array. A fixed one may instead have a `filler`, which is evaluated for each element. */
  | { kind: 'array'; elements: Expression[]; filler?: Expression }
  | { kind: 'negate'; operand: Expression }
  | { kind: 'not'; operand: Expression }
  | { kind: 'arithmetic'; operator: ArithmeticOperator; left: Expression; right: Expression }
  /** Of two numbers, characters, enums or booleans of one type, or two pointers. */
  | { kind: 'compare'; operator: ComparisonOperator; left: Expression; right: Expression }
  | { kind: 'logical'; operator: 'and' | 'or'; left: Expression; right: Expression }
  | { kind: 'conditional'; condition: Expression; ifTrue: Expression; ifFalse: Expression }
  /** Between numbers, characters, enums and booleans, with no check. */
  | { kind: 'convert'; operand: Expression }
  /** The same bits as another type: a pointer to a base class, a string as bytes. */
  | { kind: 'retype'; operand: Expression }
  /** `T@` as `T*`. */
  | { kind: 'observe'; operand: Expression }
  /** A checked conversion of a pointer, or of an object seen through a reference: to another class, or `T*` to `T@`. */
  | { kind: 'downcast'; operand: Expression }
  | { kind: 'addressOf'; variable: Variable }
  /** `this`, which is `object`, as a pointer. One that is `onlyCompared` need not have been made by `new`. */
  | { kind: 'ownBox'; object: Expression; onlyCompared?: boolean }
  /** Whether one pointer or `proc` is set and alive. */
  | { kind: 'valid'; operand: Expression }
  /** Whether a reference that a lambda has captured is still good. */
  | { kind: 'stillGood'; variable: Variable }
  /** Whether an object's run-time class is `test` or derives from it. */
  | { kind: 'is'; object: Expression; test: ClassType }
  | { kind: 'copy'; operand: Expression }
  /** A generator's has the `values` that its kept variables start with. */
  | { kind: 'closure'; procedure: Procedure; values?: Expression[] }
  /** Runs the body, which ends in a `give` to `target`. Its variables and temporaries end there. */
  | { kind: 'outcome'; target: JumpTarget; body: Statement }
  /** Runs the statements, then gives the value. Their variables are temporaries of the enclosing statement. */
  | { kind: 'sequence'; statements: Statement[]; value: Expression; buildsText?: Variable }

/** `constantOf` is the `const` whose value this is. */
export type Expression = ExpressionForm & { type: Type; span: Span; constantOf?: Variable }
export type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind }

/** What `break` and `continue` name. */
export interface JumpTarget {
  broken?: boolean
  continued?: boolean
}

export interface SwitchCase {
  /** The 32-bit values that pick it, and tests for all others. */
  values: number[]
  tests: Expression[]
  body: Statement
}

export type StatementForm =
  | { kind: 'block'; statements: Statement[] }
  /** For a reference, `value` is the place it stands for. */
  | { kind: 'declare'; variable: Variable; value: Expression }
  /** Declares variables that take over fields of named results. */
  | { kind: 'unpack'; value: Expression; parts: { field: Field; variable: Variable }[] }
  | { kind: 'evaluate'; value: Expression }
  /** Evaluates the targets' indices, then `prelude` and the values, and then stores. */
  | { kind: 'assign'; targets: Expression[]; prelude: Statement[]; values: Expression[] }
  /**
   * Evaluates the target's indices, then `operand`'s declaration, and then `result` with `current` standing for the
   * target. A result that is not void is stored.
   */
  | { kind: 'update'; target: Expression; operand: Statement; current: Variable; result: Expression }
  /** Keeps a growable array from being resized or replaced until the block ends. */
  | { kind: 'pin'; array: Expression }
  | { kind: 'if'; branches: { condition: Expression; body: Statement }[]; otherwise?: Statement }
  | { kind: 'loop'; target: JumpTarget; condition?: Expression; testFirst: boolean; step?: Statement; body: Statement }
  | {
      kind: 'range'
      target: JumpTarget
      variable: Variable
      from: Expression
      to: Expression
      inclusive: boolean
      step: bigint
      body: Statement
    }
  | { kind: 'unrolled'; target: JumpTarget; variable: Variable; values: Expression[]; body: Statement }
  /** An `exhaustive` one names every member of its enum. `subject` is evaluated only if some case has `values`. */
  | {
      kind: 'switch'
      target: JumpTarget
      subject: Expression
      cases: SwitchCase[]
      otherwise?: Statement
      exhaustive: boolean
    }
  | { kind: 'break' | 'continue'; target: JumpTarget }
  | { kind: 'give'; target: JumpTarget; value: Expression }
  | { kind: 'return'; value?: Expression }
  /** Leaves a generator's body with an optional, to go on from here at the next call. */
  | { kind: 'yield'; value: Expression }
  | { kind: 'throw' | 'delete'; value: Expression }
  | { kind: 'try'; body: Statement; catches: { type: ClassType; variable: Variable; body: Statement }[] }

export type Statement = StatementForm & { span: Span }
export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind }

/** A procedure that a host can call, through an object that holds its arguments and its result. */
export interface ExportedProcedure {
  name: string
  target: Procedure
  marked: boolean
  frame: ClassType
  /** For a call through a handle, the field that holds it. */
  receiver?: Field
  values: Field[]
  given: Field[]
  result?: Field
  /** Takes the frame by reference. */
  invoke: Procedure
}

export interface Program {
  /** In the prebuilt library, the procedures that any program may call. */
  roots?: Procedure[]
  /** Owns the variables of the four lists that follow. */
  entry: Procedure
  /** Sets up the globals that hold from the start. */
  setUp: Statement[]
  /** Reads the command line. */
  prologue: Statement[]
  /** The top-level statements of every file. */
  topLevel: Statement[]
  /** Calls `main`, and returns the exit status. */
  epilogue: Statement[]
  /** If it runs a test in place of `main`, the names of those that it can, by number. */
  tests?: string[]
  /** Every global and static field, in the order of their places in the files. They end in the opposite order. */
  globals: Variable[]
  /** Every procedure whose body has been checked. */
  procedures: Procedure[]
  /** The library's `Error`, if the program throws or catches. */
  errorClass?: ClassType
  /** With `marked`, the entry leaves the globals alive; with `all`, a host can also start and finish them itself. */
  exports?: { which: 'marked' | 'all'; procedures: ExportedProcedure[] }
  /** The later stages multiply code too, and keep to the same budget. */
  budget: Pick<Budget, 'limit' | 'written'>
}
