/**
 * Signs and words that mean two things, told apart in one pass before parsing. A word such as `yield` is a keyword only
 * where a program that uses it as a name could not have meant the name.
 */
import type { Token, TokenKind } from '../../lexer/tokens.js'

export interface Vocabulary {
  /** The indices of each `?` that belongs to a `? :`, and so does not make a type optional. */
  choices: Set<number>
  /** The names that `import … as` gives. Only these can stand before a `.` in a type. */
  modules: Set<string>
  /** The names that the file gives to types. */
  types: Set<string>
  /** The file has a variable or a procedure called `yield`. */
  namesYield: boolean
}

// prettier-ignore
const ENDS_OPERAND = new Set<TokenKind>([
  'name', 'builtIn', 'integer', 'float', 'char', 'string', 'stringEnd', 'true', 'false', 'null', 'this', ')', ']', '}',
])
const FOLLOWS_ONLY_TYPES = new Set<TokenKind>(['>', '>>', ',', ')', '[', '@', '?', '??', '...'])
const ENDS_EXPRESSION = new Set<TokenKind>([';', ':=', 'case', 'default', 'public', 'protected', 'private'])
const BEFORE_STATEMENT = new Set<TokenKind>(['{', '}', ';', ':'])

/** Whether a `?` or `??` before this token can only be a part of a type. */
export const followsOnlyTypes = ({ kind }: Token): boolean => FOLLOWS_ONLY_TYPES.has(kind)

/** What is open at one depth of brackets. */
interface Level {
  questions: number[]
  /** The next `:` is the one in a `foreach` header. */
  inForeach: boolean
}

function startsAfresh(token: Token, before: Token | undefined): boolean {
  if (!before || before.kind === '.' || before.kind === '?.') return false
  if (ENDS_EXPRESSION.has(token.kind)) return true
  return token.startsLine && token.isWord && ENDS_OPERAND.has(before.kind) && !/^(and|or|is|with)$/.test(token.text)
}

/** In `Shape? next()` and `ready ? next() : stop()`, only the `:` shows which is meant. */
function findChoices(tokens: Token[]): Set<number> {
  const choices = new Set<number>()
  const levels: Level[] = [{ questions: [], inForeach: false }]
  for (let index = 0; index < tokens.length; index++) {
    const { kind } = tokens[index]
    const level = levels[levels.length - 1]
    if (level.questions.length > 0 && startsAfresh(tokens[index], tokens[index - 1])) level.questions = []
    if (kind === '?' && !followsOnlyTypes(tokens[index + 1])) level.questions.push(index)
    else if (kind === 'foreach') level.inForeach = tokens[index - 1]?.kind !== '.'
    else if (kind === ':' && level.inForeach) Object.assign(level, { questions: [], inForeach: false })
    else if (kind === ':' && level.questions.length > 0) choices.add(level.questions.pop()!)
    else if (kind === '(' || kind === '[' || kind === '{' || kind === 'stringStart')
      levels.push({ questions: [], inForeach: false })
    else if ((kind === ')' || kind === ']' || kind === '}' || kind === 'stringEnd') && levels.length > 1) levels.pop()
  }
  return choices
}

export function vocabularyOf(tokens: Token[]): Vocabulary {
  const vocabulary: Vocabulary = {
    choices: findChoices(tokens),
    modules: new Set(),
    types: new Set(),
    namesYield: false,
  }
  for (let index = 1; index < tokens.length; index++) {
    const { kind, text, startsLine } = tokens[index]
    if (kind !== 'name') continue
    const before = tokens[index - 1]
    if (before.kind === 'class' || before.kind === 'enum' || before.text === 'pattern') vocabulary.types.add(text)
    if (before.text === 'as' && tokens[index - 3]?.kind === 'import') vocabulary.modules.add(text)
    if (text === 'yield' && !startsLine && !BEFORE_STATEMENT.has(before.kind) && before.kind !== '.')
      vocabulary.namesYield ||= tokens[index + 1].kind !== ':'
  }
  return vocabulary
}
