/** What a program says about its command line, worked out from `main`'s declaration. */
import { defaultTextOf } from '../declarations/signatures.js'
import type { Parameter, Procedure } from '../model/program.js'
import { BOOL, highestOf, lowestOf, type Type } from '../model/types.js'

/** A longer synopsis gets a line of its own. */
const WIDEST_SYNOPSIS = 32

/** `dryRun` and `dry_run` become `dry-run`, and `maxHTTPSize` becomes `max-http-size`. */
function kebabCase(label: string): string {
  if (label.length === 1) return label
  return label
    .replace(/(?<=[^_A-Z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=.)_/g, '-')
    .replace(/[A-Z]/g, (letter) => letter.toLowerCase())
}

export const namesOf = ({ labels }: Parameter): string[] => labels.map(kebabCase)
export const isOption = ({ rest, passing }: Parameter): boolean => !rest && passing !== 'positional'
export const takesWords = ({ passing }: Parameter): boolean => passing !== 'named'
export const isRequired = ({ rest, hasDefault }: Parameter): boolean => !rest && !hasDefault
export const choicesOf = (type: Type): string[] => (type.kind === 'enum' ? [...type.members.keys()] : [])

export function expectationOf(type: Type): string {
  if (type.kind === 'enum') return `one of ${choicesOf(type).join(', ')}`
  if (type.kind === 'integer') return `an integer (${type.name}) from ${lowestOf(type)} to ${highestOf(type)}`
  return { string: 'some text', bool: 'true or false', char: 'one character' }[type.kind as string] ?? 'a number'
}

function wordSynopsis(parameter: Parameter): string {
  const [name] = namesOf(parameter)
  return parameter.rest ? `[${name}...]` : isRequired(parameter) ? `<${name}>` : `[${name}]`
}

function optionSynopsis(main: Procedure, slot: number, names = namesOf(main.parameters[slot])): string {
  const { argumentType: type, rest } = main.parameters[slot]
  const showsNegation = type === BOOL && defaultTextOf(main, slot) !== 'false'
  const spell = (name: string): string =>
    showsNegation ? `--[no-]${name}` : /^[\0-\x7f]$/.test(name) ? `-${name}` : `--${name}`
  const text = rest ? '--<name>' : names.map(spell).join(', ')
  return type === BOOL ? text : `${text} <${choicesOf(type).join('|') || type.name}>`
}

export function usageOf(program: string, main: Procedure): string {
  const { parameters } = main
  const words = parameters.filter(takesWords).map(wordSynopsis)
  const options = parameters.flatMap((each, slot) =>
    !takesWords(each) && isRequired(each) ? [optionSynopsis(main, slot, namesOf(each).slice(0, 1))] : [],
  )
  const optional = words.length + options.length < parameters.length ? ['[options]'] : []
  return `Usage: ${[program, ...optional, ...options, ...words].join(' ')}\n`
}

function remarkOf(main: Procedure, slot: number): string {
  const parameter = main.parameters[slot]
  const { argumentType: type, rest } = parameter
  if (rest) return ''
  if (isRequired(parameter)) return takesWords(parameter) ? '' : '(required)'
  let value = defaultTextOf(main, slot) ?? ''
  if (type.kind === 'enum' && value.startsWith(`${type.name}.`)) value = value.slice(type.name.length + 1)
  return ['', '""', 'false', 'null'].includes(value) ? '' : `(default: ${value})`
}

const widthOf = (text: string): number => [...text].length

export function helpOf(program: string, main: Procedure): string {
  const { parameters, callable } = main
  const synopses = parameters.map((each, slot) =>
    [takesWords(each) && wordSynopsis(each), (isOption(each) || !takesWords(each)) && optionSynopsis(main, slot)]
      .filter(Boolean)
      .join(', '),
  )
  const width = Math.max(...['--help', ...synopses].map(widthOf).filter((each) => each <= WIDEST_SYNOPSIS))
  const row = (synopsis: string, text: string): string => {
    const margin = `\n${' '.repeat(width + 4)}`
    const gap = widthOf(synopsis) > width ? margin : ' '.repeat(width + 2 - widthOf(synopsis))
    return `  ${synopsis}${text && gap}${text.split(/\r\n?|\n/).join(margin)}\n`
  }
  const rows = (words: boolean): string =>
    parameters
      .map((each, slot) =>
        takesWords(each) === words
          ? row(synopses[slot], [each.syntax?.documentation, remarkOf(main, slot)].filter(Boolean).join(' '))
          : '',
      )
      .join('')
  const { documentation } = callable!.declaration!
  return [
    usageOf(program, main),
    documentation && `${documentation}\n`,
    rows(true) && `Arguments:\n${rows(true)}`,
    `Options:\n${rows(false)}${row('--help', 'Shows this help.')}`,
  ]
    .filter(Boolean)
    .join('\n')
}
