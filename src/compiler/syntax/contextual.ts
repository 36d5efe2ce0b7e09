/**
 * Signs and words that mean two things, told apart in one pass before parsing. A word such as `yield` is a keyword only
 * where a program that uses it as a name could not have meant the name.
 */
import type { Token, TokenKind } from '../../lexer/tokens.js'

export interface Vocabulary {
  /** The indices of each `?` that belongs to a `? :`, and so does not make a type optional. */
  choices: Set<number>
  /** The indices of each `<` as in `c ? a < b : d > (e)`, where the `:` cannot be a label's because the `?` needs it. */
  splitAngles: Set<number>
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

/** Whether the token is the `?` in `Point?()`. Empty parentheses can start nothing else but a lambda. */
export const startsEmptyOptional = (tokens: Token[], index: number): boolean =>
  tokens[index + 1].kind === '(' && tokens[index + 2].kind === ')' && tokens[index + 3].kind !== '=>'

/** What is open at one depth of brackets. */
interface Level {
  questions: number[]
  /** The next `:` is the one in a `foreach` header. */
  inForeach: boolean
  /** The `<` of each `a < b :` whose `:` was given to a `?`. A `:` that is left over shows that it was a label's. */
  doubtful: number[]
  /** How many `<` are open, from the first of those on. */
  angles: number
  /** The index of the last `<`. Only after one can a comma stand between a `?` and its `:`. */
  lastAngle: number
}

const newLevel = (): Level => ({ questions: [], inForeach: false, doubtful: [], angles: 0, lastAngle: -1 })

function startsAfresh(token: Token, before: Token | undefined): boolean {
  if (!before || before.kind === '.' || before.kind === '?.') return false
  if (ENDS_EXPRESSION.has(token.kind)) return true
  return token.startsLine && token.isWord && ENDS_OPERAND.has(before.kind) && !/^(and|or|is|with)$/.test(token.text)
}

/** In `Shape? next()` and `ready ? next() : stop()`, only the `:` shows which is meant. */
function findChoices(tokens: Token[]): Pick<Vocabulary, 'choices' | 'splitAngles'> {
  const [choices, splitAngles] = [new Set<number>(), new Set<number>()]
  const levels = [newLevel()]
  const takeColon = (level: Level, index: number): void => {
    const question = level.questions.pop()
    if (question === undefined) return level.doubtful.splice(0).forEach((each) => splitAngles.delete(each))
    choices.add(question)
    if (tokens[index - 2].kind !== '<') return
    splitAngles.add(index - 2)
    level.doubtful.push(index - 2)
    level.angles = Math.max(level.angles, 1)
  }
  for (let index = 0; index < tokens.length; index++) {
    const { kind } = tokens[index]
    const level = levels[levels.length - 1]
    if (level.questions.length + level.doubtful.length > 0 && startsAfresh(tokens[index], tokens[index - 1]))
      Object.assign(level, { questions: [], doubtful: [], angles: 0 })
    if (level.doubtful.length > 0) {
      level.angles += kind === '<' ? 1 : kind === '>' || kind === '>>' ? -1 : 0
      if (kind === ',' && level.angles <= 0) level.doubtful = []
    }
    if (kind === '<') level.lastAngle = index
    while (kind === ',' && (level.questions.at(-1) ?? -1) > level.lastAngle) level.questions.pop()
    if (kind === '?' && !followsOnlyTypes(tokens[index + 1]) && !startsEmptyOptional(tokens, index))
      level.questions.push(index)
    else if (kind === 'foreach') level.inForeach = tokens[index - 1]?.kind !== '.'
    else if (kind === ':' && level.inForeach) Object.assign(level, { questions: [], inForeach: false })
    else if (kind === ':') takeColon(level, index)
    else if (kind === '(' || kind === '[' || kind === '{' || kind === 'stringStart') levels.push(newLevel())
    else if ((kind === ')' || kind === ']' || kind === '}' || kind === 'stringEnd') && levels.length > 1) levels.pop()
  }
  return { choices, splitAngles }
}

export function vocabularyOf(tokens: Token[]): Vocabulary {
  const vocabulary: Vocabulary = {
    ...findChoices(tokens),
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
