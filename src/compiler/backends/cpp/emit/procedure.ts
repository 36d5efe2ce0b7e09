/** One procedure as a C++ function. */
import type { Procedure, Register, Site, Table } from '../../../ir/module.js'
import { newBody, targetOfRegister, variableName, type Body, type Line } from './body.js'
import type { Context } from './context.js'
import { emitBlocks } from './control.js'
import { listText } from './data.js'
import { programSite } from './sites.js'
import { commentText, stringLiteral } from './text.js'
import { declaration, VALUE_TYPES } from './types.js'

/** No stack is this large, so the check before the call always fails, and compilers refuse such frames. */
const IMPOSSIBLE_FRAME = 1 << 30

function registerType(context: Context, procedure: Procedure, register: Register): string {
  return register.type === 'ptr' ? `${targetOfRegister(context, procedure, register)}*` : VALUE_TYPES[register.type]
}

function parameterTypes(context: Context, procedure: Procedure): string[] {
  const types = procedure.parameters.map((parameter) => registerType(context, procedure, parameter))
  return context.plan.takesSite.has(procedure) ? [...types, 'xx::Site'] : types
}

const resultType = ({ result }: Procedure) => (result ? VALUE_TYPES[result] : 'void')

function specifiers({ plan }: Context, procedure: Procedure): string {
  const staysApart = procedure.inline === 'never' || plan.frames.get(procedure)! > plan.stack.largestInlined
  return `static ${staysApart ? 'XX_NOINLINE' : 'inline'}${plan.recursive.has(procedure) ? ' XX_RECURSIVE' : ''}`
}

export function emitProcedure(context: Context, procedure: Procedure): { prototype: string; definition: string } {
  const body = newBody(context, procedure)
  const parameterNames: (string | undefined)[] = procedure.parameters.map((parameter) => variableName(body, parameter))
  body.mentioned.clear()
  if (context.plan.frames.get(procedure)! > IMPOSSIBLE_FRAME) {
    body.lines.push({ text: '__builtin_trap();', depth: 1 })
  } else {
    if (procedure.inline === 'never') body.lines.push({ text: 'XX_KEEP_CALLS;', depth: 1 })
    emitBlocks(body)
    if (!context.debug && body.lines.at(-1)?.text === 'return;') body.lines.pop()
  }
  parameterNames.push(body.siteParameter)

  const types = parameterTypes(context, procedure)
  const parameters = types.map((type, index) => {
    const name = parameterNames[index]
    if (!name) return type
    const isUnused = index < procedure.parameters.length && !body.mentioned.has(procedure.parameters[index])
    return `${isUnused ? '[[maybe_unused]] ' : ''}${type} ${name}`
  })
  const name = context.identifiers.get(procedure)!
  const head = `${specifiers(context, procedure)} ${resultType(procedure)} ${name}`
  const lines = [
    { text: `${head}(${parameters.join(', ')}) {`, depth: 0, site: procedure.site },
    ...declarations(body),
    ...body.lines,
    { text: '}', depth: 0 },
  ]
  const comment = name === procedure.name ? '' : `// ${commentText(procedure.name)}\n`
  return { prototype: `${head}(${types.join(', ')});\n`, definition: comment + render(lines, context.debug) }
}

/** Variables of one type share a line, up to a point. */
function declarations(body: Body): Line[] {
  const { context, procedure } = body
  const parameters = new Set(procedure.parameters)
  const texts: string[] = []
  const openLines = new Map<string, number>()
  for (const [variable, name] of body.variables) {
    if (variable.kind === 'slot') {
      texts.push(declaration(context.types, variable.layout, name))
      continue
    }
    if (parameters.has(variable)) continue
    const [, type, stars] = /^(.*?)(\**)$/.exec(registerType(context, procedure, variable))!
    const declarator = `${stars}${name}${body.needsInitialValue[variable.id] ? ` = ${stars ? 'nullptr' : '0'}` : ''}`
    const open = openLines.get(type + stars)
    if (open !== undefined && texts[open].length < 90) texts[open] += `, ${declarator}`
    else openLines.set(type + stars, texts.push(`${type} ${declarator}`) - 1)
  }
  return texts.map((text) => ({ text: `${text};`, depth: 1 }))
}

/** With `exact`, every line is marked with its place in the program. Otherwise only a change of place is. */
function render(lines: Line[], exact: boolean): string {
  let text = ''
  let marked: Site | undefined
  for (const line of lines) {
    if (line.text === '') continue
    const site = programSite(line.site) ?? (marked && !marked.library ? marked : (line.site ?? marked))!
    if (site.path !== marked?.path) text += `#line ${Math.max(1, site.line)} ${stringLiteral(site.path)}\n`
    else if (exact || site.line !== marked.line) text += `#line ${Math.max(1, site.line)}\n`
    marked = site
    text += `${'  '.repeat(line.depth)}${line.text}\n`
  }
  return text
}

export function tableDefinition(context: Context, { entries }: Table, name: string): string {
  const sample = entries.find((entry) => entry !== undefined)!
  const items = entries.map((entry) => (entry ? context.identifiers.get(entry)! : 'nullptr'))
  const parameters = parameterTypes(context, sample).join(', ')
  return `static ${resultType(sample)} (*const ${name}[])(${parameters}) = ${listText(items)};\n`
}
