/** The words and signs of the language. */

/** Contextual words, such as `named`, `init` and `base`, are names to the lexer. */
// prettier-ignore
export const KEYWORDS = [
  'and', 'break', 'case', 'catch', 'class', 'const', 'continue', 'copy', 'default', 'delete', 'do', 'else', 'enum',
  'extern', 'false', 'for', 'foreach', 'forever', 'if', 'import', 'is', 'new', 'not', 'null', 'or', 'private', 'proc',
  'protected', 'public', 'return', 'static', 'switch', 'this', 'throw', 'true', 'try', 'until', 'valid', 'var', 'while',
] as const

// prettier-ignore
export const BUILT_IN_TYPE_NAMES = [
  'void', 'bool', 'char', 'string', 'String', 'byte', 'short', 'int', 'long', 'ubyte', 'ushort', 'uint', 'ulong',
  'float', 'double', 'quad',
] as const

/** `&&`, `||`, `!` and `::` are no part of the language, and are read so that their errors can name them. */
// prettier-ignore
export const SIGNS = [
  '(', ')', '[', ']', '{', '}', ',', ';', ':', '?', '??', '?.', '@', '.', '..', '..<', '...', '->', '=>',
  '+', '-', '*', '/', '%', '<<', '>>', '&', '^', '|', '~', '<', '>', '<=', '>=', '=', '==', '!=',
  ':=', '+=', '-=', '*=', '/=', '%=', '<<=', '>>=', '&=', '^=', '|=', '++', '--', '&&', '||', '!', '::',
] as const

export type TokenKind =
  | (typeof KEYWORDS)[number]
  /** `>>` is two tokens of one character, a `>>` and then a `>`, so that each can close pattern arguments. */
  | (typeof SIGNS)[number]
  | 'name'
  | 'builtIn'
  | 'attribute'
  | 'integer'
  | 'float'
  | 'char'
  | 'string'
  /** The pieces of `"a \(x) b \(y) c"`: `"a \(`, `) b \(` and `) c"`. */
  | 'stringStart'
  | 'stringMiddle'
  | 'stringEnd'
  /** Text that the lexer has reported. */
  | 'invalid'
  | 'end'

export interface Token {
  kind: TokenKind
  /** A name in normal form C, a number without underscores, a char's character, or a string's bytes. */
  text: string
  start: number
  end: number
  /** A name, a keyword or a built-in type. */
  isWord: boolean
  startsLine: boolean
  /** The width of the blank space that starts the token's line. Only error recovery reads it. */
  indent: number
  /** The `///` lines before it. */
  documentation: string | undefined
  /** The index of the matching bracket, or -1. The parser fills it in. */
  partner: number
}

export interface Comment {
  start: number
  end: number
}
