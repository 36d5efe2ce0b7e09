/** The syntax tree: what was written, with no names resolved. Every node is its own span. */
import type { SourceFile, Span } from '../../source/source.js'

export interface Name extends Span {
  text: string
}

/** `#name` or `#name(a, b)`. */
export interface Attribute extends Span {
  name: string
  arguments: Name[]
}

export type TypeNode = Span &
  /** Built-in types and `void` are names too. */
  (
    | { kind: 'named'; module?: Name; name: Name; arguments?: PatternArgument[] }
    /** `T?`. */
    | { kind: 'optional'; target: TypeNode }
    | { kind: 'array'; element: TypeNode; size?: Expression }
    /** `T@`, `T*` and `T&`. */
    | { kind: 'owner' | 'observer' | 'reference'; target: TypeNode }
    | { kind: 'proc'; result: TypeNode; parameters: { isConst: boolean; type: TypeNode; label?: Name }[] }
    /** `(int quotient, int remainder)`. */
    | { kind: 'results'; fields: { type: TypeNode; name: Name }[] }
    | { kind: 'invalid' }
  )

/** Exactly one of `type` and `value` is set. What reads as a type, such as a bare name, is a `type`. */
export interface PatternArgument extends Span {
  label?: Name
  type?: TypeNode
  value?: Expression
}

export type Argument = Span &
  /** `value`, `label: value` or `type label: value`. In `label:` the value is a name with the label's span. */
  (
    | { kind: 'value'; label?: Name; labelType?: TypeNode; value: Expression; shorthand?: boolean }
    /** `name := value`, which is always a mistake; the checker knows whether a label was meant. */
    | { kind: 'assignment'; name: Name; value: Expression }
    /** `...value`. */
    | { kind: 'spread'; value: Expression }
    /** A bare `...`. */
    | { kind: 'forward' }
  )

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '<<' | '>>' | '&' | '^' | '|'
export type ComparisonOperator = '<' | '>' | '<=' | '>=' | '=' | '!='
/** `==` is read as `=`. */
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | 'and' | 'or' | '??'
export type UnaryOperator = '-' | '+' | '~' | 'not' | '*' | '&' | 'valid' | 'copy'

export interface LambdaParameter extends Span {
  name: Name
  /** Absent in a short lambda. */
  type?: TypeNode
  isConst: boolean
}

export type Expression = Span &
  (
    | { kind: 'integer'; value: bigint }
    /** `digits` is the literal without underscores. */
    | { kind: 'float'; digits: string }
    | { kind: 'char'; value: number }
    | { kind: 'bool'; value: boolean }
    /** A text part holds the string's bytes, one to a character, with escapes resolved. */
    | { kind: 'string'; parts: (string | Expression)[] }
    | { kind: 'null' | 'this' | 'base' }
    | { kind: 'name'; name: Name; arguments?: PatternArgument[] }
    /** A type that cannot be read as an expression, before `(` or `.`: `int[](size: 3)`, `Node@[](size: 3)`, `int.max`. */
    | { kind: 'type'; type: TypeNode }
    | { kind: 'group'; value: Expression }
    /** `(q, r)` or `(remainder: r, quotient: q)`. */
    | { kind: 'results'; arguments: Argument[] }
    /** Also the empty `{}`. */
    | { kind: 'array'; elements: Expression[] }
    | { kind: 'map'; entries: { key: Expression; value: Expression }[] }
    /** The name's text is empty where it is missing from unfinished code. `isOptional` is for `?.`. */
    | { kind: 'member'; object: Expression; name: Name; arguments?: PatternArgument[]; isOptional?: boolean }
    /** The `object?.` of `object?.[index]`. */
    | { kind: 'tested'; object: Expression }
    | { kind: 'index'; object: Expression; index: Expression }
    /** `[ ]` with anything but one plain index: `m[1, 2]`, `m[row: 1]`. */
    | { kind: 'subscript'; object: Expression; arguments: Argument[] }
    /** `damaged` says that a syntax error was reported among the arguments. */
    | { kind: 'call'; callee: Expression; arguments: Argument[]; damaged?: boolean }
    | { kind: 'with'; object: Expression; arguments: Argument[] }
    /** With a `member`, it is `new Shape.Circle(1)`, or `new Shape.Empty`, which is not called. */
    | { kind: 'new'; type: TypeNode; member?: Name; isCalled: boolean; arguments: Argument[] }
    | { kind: 'anonymous'; base: TypeNode; arguments: Argument[]; members: Member[] }
    | { kind: 'unary'; operator: UnaryOperator; operand: Expression }
    | { kind: 'cast'; type: TypeNode; operand: Expression }
    /** A long chain leans left and may be very deep, so walk `left` with a loop. */
    | { kind: 'binary'; operator: BinaryOperator; operatorSpan: Span; left: Expression; right: Expression }
    /** `x is Dog`, `x is Dog dog`, `x is Circle(radius:)`, or with a `member`, `x is Shape.Circle(radius:)`. */
    | { kind: 'is'; operand: Expression; type: TypeNode; member?: Name; arguments?: Argument[]; binding?: Name }
    /** `const name := value` or `var name := value`, in a header or a guard. It holds if there is a value. */
    | { kind: 'binding'; isConst: boolean; name: Name; value: Expression }
    | { kind: 'switchValue'; subject: Expression; cases: (CaseHead & { value: Expression | Throw })[] }
    | { kind: 'conditional'; condition: Expression; ifTrue: Expression; ifFalse: Expression }
    /** `short` is the `=>` form. */
    | { kind: 'lambda'; short: boolean; parameters: LambdaParameter[]; body: Block | Expression }
    /** Stands where a syntax error has been reported. */
    | { kind: 'invalid' }
  )

export interface Block extends Span {
  kind: 'block'
  statements: Statement[]
  /** It has a `yield` that is not inside a lambda or a class. */
  yields?: boolean
  /** A syntax error was reported directly inside, so statements may be missing. */
  damaged?: boolean
}

export type Visibility = 'public' | 'protected' | 'private'

/** What may stand before a declaration. A `private:` section's visibility is copied to the members that follow it. */
export interface Modifiers {
  documentation?: string
  attributes: Attribute[]
  visibility: Visibility
  isStatic: boolean
}

/** Locals, globals and fields. `type` is absent for `var` and for a bare `const`. */
export interface Variables extends Span, Modifiers {
  kind: 'variables'
  isConst: boolean
  type?: TypeNode
  declarators: { name: Name; value?: Expression }[]
}

export interface Parameter extends Span {
  documentation?: string
  attributes: Attribute[]
  passing: 'either' | 'named' | 'positional'
  isConst: boolean
  /** For `T... name`, the `T`. */
  type: TypeNode
  isRest: boolean
  label: Name
  /** The name after `as`. */
  localName?: Name
  default?: Expression
}

/** `pattern T := int` has no `type`; `int N := 8` has one. */
export interface PatternParameter extends Span {
  name: Name
  type?: TypeNode
  default?: PatternArgument
}

export interface ProcedureDeclaration extends Span, Modifiers {
  kind: 'procedure'
  role: 'plain' | 'init' | 'release' | 'operator'
  /** `init`, `release`, or `operator+`, `operator=` (also for `==`), `operator[]` and so on for those roles. */
  name: Name
  /** Absent for `init` and `release`. */
  result?: TypeNode
  patternParameters?: PatternParameter[]
  parameters: Parameter[]
  /** The bare `...` that ends the parameters. */
  forwards?: Span
  /** `: base(…)` or `: this(…)`. */
  delegation?: Span & { to: 'base' | 'this'; arguments: Argument[] }
  isExtern: boolean
  body?: Block
  /** A syntax error was reported in the parameters, so calls cannot be judged. */
  damaged?: boolean
}

export type Member = Variables | ProcedureDeclaration

export interface ClassDeclaration extends Span, Modifiers {
  kind: 'class'
  name: Name
  patternParameters?: PatternParameter[]
  isInterface?: boolean
  /** It has only a name, and stands for a pointer of C's. */
  isExtern?: boolean
  /** The first type after the `:`, which may be an interface, and the others. */
  base?: TypeNode
  interfaces?: TypeNode[]
  /** The checker treats an enum with data as a class that has its methods. */
  ofEnum?: EnumDeclaration
  members: Member[]
}

export interface EnumMember extends Span {
  name: Name
  /** The data that it carries. */
  parameters?: Parameter[]
  value?: Expression
  documentation?: string
}

export interface EnumDeclaration extends Span, Modifiers {
  kind: 'enum'
  name: Name
  patternParameters?: PatternParameter[]
  members: EnumMember[]
  methods: Member[]
}

/** `using Grid := int[][]`. */
export interface TypeAlias extends Span, Modifiers {
  kind: 'using'
  name: Name
  type: TypeNode
}

/** `import "path"` has a `path`; `import Console, Math` has `names`. */
export interface Import extends Span {
  kind: 'import'
  path?: Name
  /** The name after `as`. */
  alias?: Name
  names: Name[]
}

export type Declaration = Variables | ProcedureDeclaration | ClassDeclaration | EnumDeclaration | TypeAlias

/** `x`, `var x`, `var& x`, `int x`, `const T& x`. */
export interface LoopVariable extends Span {
  name: Name
  /** Without its `&`. */
  type?: TypeNode
  isReference: boolean
  isConst: boolean
}

/** `to` ends a range. `Circle(radius:)` is a call, and in `Dog dog`, `from` is of kind `type`. */
export interface CaseLabel {
  from: Expression
  to?: Expression
  inclusive: boolean
  binding?: Name
}

export interface CaseHead extends Span {
  /** Empty for `default`. */
  labels: CaseLabel[]
  /** The condition after `if`. */
  guard?: Expression
}

export type SwitchCase = CaseHead & { body: Block }

export type Statement =
  | Block
  /** The parser accepts these anywhere; the checker keeps them at the top level. */
  | Declaration
  | Import
  | (Span &
      /** `var& name := value` and `const& name := value`. */
      (
        | { kind: 'alias'; isConst: boolean; name: Name; value: Expression }
        /** `var (q, r) := value` and `var (remainder: r) := value`. */
        | { kind: 'destructure'; isConst: boolean; bindings: { label?: Name; name: Name }[]; value: Expression }
        /** `const name := value else { … }`. */
        | { kind: 'unwrap'; isConst: boolean; type?: TypeNode; name: Name; value: Expression; otherwise: Block }
        | { kind: 'assign'; targets: Expression[]; values: Expression[] }
        /** `+=` and its kind. `++` and `--` have no `value`. */
        | { kind: 'update'; target: Expression; operator: ArithmeticOperator; value?: Expression }
        | { kind: 'expression'; value: Expression }
        | { kind: 'if'; branches: { condition: Expression; body: Block }[]; otherwise?: Block }
        /** `while`, `until`, and their `do` forms. */
        | { kind: 'while'; condition: Expression; until: boolean; testFirst: boolean; body: Block }
        | { kind: 'forever'; body: Block }
        | { kind: 'for'; initial?: Statement; condition?: Expression; step?: Statement; body: Block }
        | {
            kind: 'range'
            unroll: boolean
            variable: LoopVariable
            from: Expression
            to: Expression
            inclusive: boolean
            step?: Expression
            body: Block
          }
        | { kind: 'foreach'; variables: LoopVariable[]; collection: Expression; body: Block }
        | { kind: 'switch'; subject: Expression; cases: SwitchCase[] }
        /** `outer: for …`. */
        | { kind: 'labelled'; label: Name; loop: Statement }
        | { kind: 'break' | 'continue'; label?: Name }
        /** `yield value`, or with `all`, `yield ...values`. */
        | { kind: 'yield'; value: Expression; all: boolean }
        | { kind: 'return'; value?: Expression }
        | { kind: 'throw' | 'delete'; value: Expression }
        | { kind: 'try'; body: Block; catches: (Span & { type: TypeNode; name?: Name; body: Block })[] }
      ))

/** What a case of a `switch` may have in place of its value. */
export type Throw = Span & { kind: 'throw'; value: Expression }

export interface ParsedFile {
  file: SourceFile
  statements: Statement[]
  /** The lines on which the tree may not be what was meant, so that nothing more should be reported there. */
  doubtfulLines: Set<number>
  /** The statements and declarations that have `#allow`, and so get no warnings. */
  allowed: Span[]
  tokenCount: number
}

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind }
export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind }
