// Edits to local variables, statements and expressions.
import { declare, has, insert, namesDeclaredIn, namesUsedIn, nodesIn, surround, textOf } from './outline.js'

export const keyOf = (node) => textOf(node).slice(0, 12)

const isValue = ({ kind, type }) => kind === 'variables' && type?.kind !== 'reference'

/** Each local that is declared alone, with the statements that follow it in its block. */
const localsOf = ({ blocks }) =>
  blocks.flatMap(({ statements }) =>
    statements.flatMap((declaration, index) =>
      isValue(declaration) && declaration.declarators.length === 1 && !declaration.isConst
        ? [{ declaration, name: declaration.declarators[0].name, following: statements.slice(index + 1) }]
        : [],
    ),
  )

const afterEachLocal = (write) => (outline) =>
  localsOf(outline).map(({ declaration, name }) => [name.text, insert(declaration.end, `; ${write(name.text)}`)])

/** The statements that declare nothing and go nowhere, and so can stand in a block of their own. */
export const actionsOf = ({ statements, blocks }) =>
  [statements, ...blocks.map((block) => block.statements)]
    .flat()
    .filter(({ kind }) => ['expression', 'assign', 'update'].includes(kind))

export const STATEMENT_EDITS = {
  observer: {
    does: 'adds an unused pointer to a local',
    sites: afterEachLocal((name) => `var ${name}Observer := &${name}`),
  },

  capture: {
    does: 'adds an unused lambda that captures a local',
    sites: afterEachLocal((name) => `var ${name}Capture := proc() { var& unused := ${name} }`),
  },

  alias: {
    does: 'uses a local only through a reference',
    sites: (outline) =>
      localsOf(outline)
        // A lambda owns the variables that it captures, but only observes a reference.
        .filter(({ following }) => !has(following, 'lambda', 'anonymous'))
        // A returned local moves, where a reference to it is copied and the local ends.
        .filter(({ following }) => !outline.seesEnds || !has(following, 'return'))
        .map(({ declaration, name: { text, end } }) => [
          text,
          insert(end, 'Itself'),
          insert(declaration.end, `; var& ${text} := ${text}Itself`),
        ]),
  },

  shadow: {
    does: 'declares a name that a block has used, after its last use',
    sites: ({ blocks, procedures, statements }) => {
      const variables = nodesIn(statements, 'variables').flatMap(({ declarators }) =>
        declarators.map(({ name }) => name.text),
      )
      return blocks.flatMap((block) => {
        const last = block.statements.at(-1)
        if (!last) return []
        const owner = procedures.find(({ body }) => body === block)
        const taken = [...namesDeclaredIn(owner ?? block), ...namesUsedIn(last)]
        const name = namesUsedIn(block).find((each) => variables.includes(each) && !taken.includes(each))
        return name ? [[name, insert(last.start, `const ${name} := 77; `)]] : []
      })
    },
  },

  loop: {
    does: 'puts a statement in a loop of one round, which the optimiser then works on',
    sites: (outline) =>
      actionsOf(outline).map((each) => [keyOf(each), ...surround(each, 'for onlyRound : 1 .. 1 { ', ' }')]),
  },

  try: {
    does: 'puts a statement in a `try` that catches nothing',
    sites: (outline) =>
      actionsOf(outline).map((each) => [
        keyOf(each),
        ...surround(each, 'try { ', ' } catch NeverThrown {}'),
        declare('class NeverThrown : Error {}'),
      ]),
  },

  generator: {
    does: 'puts a statement in a loop over a generator of one value',
    sites: (outline) =>
      actionsOf(outline).map((each) => [
        keyOf(each),
        ...surround(each, 'foreach onlyValue : oneValue() { ', ' }'),
        declare('Generator<int> oneValue() { yield 1 }'),
      ]),
  },

  place: {
    does: 'uses a local only through a method that gives its place',
    sites: (outline) =>
      localsOf(outline)
        .filter(({ following }) => !outline.seesEnds && !has(following, 'lambda', 'anonymous'))
        .map(({ declaration, name: { text, end } }) => [
          text,
          insert(end, 'First'),
          insert(
            declaration.end,
            `; var ${text}Holder := placeHolder(${text}First); var& ${text} := ${text}Holder.held()`,
          ),
          declare('class PlaceHolder<pattern T> { T value; T& held() { return value } }'),
          declare('PlaceHolder<T> placeHolder<pattern T>(T value) { return PlaceHolder<T>(value) }'),
        ]),
  },

  'named-value': {
    does: 'gives a name to the right side of `+=` and its like',
    sites: (outline) =>
      actionsOf(outline)
        .filter(
          ({ kind, target, value }) =>
            kind === 'update' && value && has(value, 'call') && !has(target, 'index', 'call'),
        )
        .filter(
          (each) => !/[\r\n]/.test(textOf(each)) && !(outline.seesEnds && /\brelease\s*{\s*[^\s}]/.test(outline.text)),
        )
        .map(({ start, end, target, operator, value }) => [
          keyOf(target),
          { start, end: value.start, text: '{ var namedValue := ' },
          insert(end, `; ${textOf(target)} ${operator}= namedValue }`),
        ]),
  },

  brackets: {
    does: 'puts the right operand of an operator in brackets',
    sites: ({ statements }) =>
      nodesIn(statements, 'binary').map(({ right }) => [keyOf(right), ...surround(right, '(', ')')]),
  },
}
