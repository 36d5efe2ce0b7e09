// Edits to classes and enums.
import { declare, has, insert, nodesIn, replace, textOf } from './outline.js'

/** The argument of a class that was made a pattern. It shows in the class's name, and is taken out of the output. */
export const PATTERN_MARK = 7654321

const plainClasses = ({ classes }) => classes.filter(({ patternParameters }) => !patternParameters)
const hasRole = ({ members }, wanted) => members.some(({ role }) => role === wanted)
const addMember = ({ end }, text) => insert(end - 1, `; public: ${text} `)

const isSetWithEffects = (member) =>
  member.kind === 'variables' &&
  member.isStatic &&
  nodesIn(member, 'call', 'new', 'anonymous').some(({ callee }) => callee?.name?.text !== 'size')

/** The `init` that a class without one gets, unless it has fields that such an `init` treats differently. */
function writtenInit(declaration) {
  const fields = declaration.members.filter(({ kind, isStatic }) => kind === 'variables' && !isStatic)
  const isSimple = ({ type, visibility, attributes, declarators }) =>
    type?.kind === 'named' &&
    ['int', 'long', 'string'].includes(type.name.text) &&
    visibility === 'public' &&
    attributes.length === 0 &&
    declarators.every(({ value }) => !value || !has(value, 'name', 'call', 'this', 'new'))
  if (declaration.base || hasRole(declaration, 'init') || fields.length === 0 || !fields.every(isSimple))
    return undefined
  const each = fields.flatMap(({ type, declarators }) =>
    declarators.map(({ name, value }) => ({
      parameter: `${textOf(type)} ${name.text} := ${value ? textOf(value) : type.name.text === 'string' ? '""' : 0}`,
      assignment: `this.${name.text} := ${name.text}`,
    })),
  )
  return `init(${each.map(({ parameter }) => parameter).join(', ')}) { ${each.map(({ assignment }) => assignment).join('; ')} }`
}

export const TYPE_EDITS = {
  subclass: {
    does: 'adds a subclass that nothing uses',
    sites: (outline) =>
      plainClasses(outline).map(({ name: { text } }) => [text, declare(`class Unused${text} : ${text} {}`)]),
  },

  release: {
    does: 'adds an empty `release`',
    sites: ({ classes }) =>
      classes
        .filter((each) => !hasRole(each, 'release'))
        .map((each) => [each.name.text, addMember(each, 'release {}')]),
  },

  'class-pattern': {
    does: 'makes a class a pattern',
    changesTypeNames: true,
    sites: (outline) =>
      plainClasses(outline)
        .filter(({ members }) => members.every(({ name }) => name?.text !== 'main'))
        // A pattern's static is set only if the program uses it.
        .filter(({ members }) => !members.some(isSetWithEffects))
        .map(({ name }) => [name.text, insert(name.end, `<int Unused := ${PATTERN_MARK}>`)]),
  },

  init: {
    does: 'writes out the `init` that a class would get',
    sites: (outline) =>
      plainClasses(outline).flatMap((each) => {
        // A derived class would inherit the written `init`, in place of getting one with its own fields too.
        const bases = [...outline.classes, ...nodesIn(outline.statements, 'anonymous')]
        const isInherited = bases.some((other) => other.base?.name?.text === each.name.text && !hasRole(other, 'init'))
        const text = !isInherited && writtenInit(each)
        return text ? [[each.name.text, addMember(each, text)]] : []
      }),
  },

  'free-operator': {
    does: "moves a class's `=` or `<` to the top level",
    sites: (outline) =>
      plainClasses(outline).flatMap(({ name: { text: owner }, members, base }) =>
        members
          .filter(({ name, parameters }) => /^operator[=<]$/.test(name?.text) && parameters.length === 1)
          .filter(
            () =>
              !base && !new RegExp(`(:|class)\\s*${owner}\\s*[{(]`).test(outline.text.replace(`class ${owner}`, '')),
          )
          .map(({ name, parameters: [{ isConst, type }] }) => {
            const method = name.text === 'operator=' ? 'movedEqual' : 'movedLess'
            const right = `${isConst ? 'const ' : ''}${textOf(type)} right`
            const free = `bool ${name.text}(const ${owner}& left, ${right}) { return left.${method}(right) }`
            return [`${owner} ${method}`, replace(name, method), declare(free)]
          }),
      ),
  },

  renumber: {
    does: "numbers an enum's members from 1, where no number is seen",
    sites: ({ statements, text }) =>
      has(statements, 'cast') || /\bimport\b/.test(text)
        ? []
        : nodesIn(statements, 'enum')
            .filter(({ members }) => members.length > 0 && members.every((each) => !each.value && !each.parameters))
            .map(({ name, members }) => [name.text, insert(members[0].name.end, ' := 1')]),
  },
}
