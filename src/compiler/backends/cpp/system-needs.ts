/** Finds the lines of a program that need an operating system, so that a build for a board can refuse them. */
import type { Instruction } from '../../ir/instructions.js'
import type { Module, Operand, Procedure, Site } from '../../ir/module.js'
import type { PrimitiveName } from '../../ir/primitives.js'
import { calleeOf, reachableProcedures } from '../../ir/traverse.js'
import { programSite } from './emit/sites.js'
import { BuildError } from './errors.js'

type Need = 'files' | 'processes'

/** Some primitives do several jobs, and their first argument chooses one. */
type Choice = readonly (Need | undefined)[]

const NEEDS: Partial<Record<PrimitiveName, Need | Choice>> = {
  hostOpen: 'files',
  hostFileKind: 'files',
  hostRemove: 'files',
  hostMakeDirectory: 'files',
  hostText: [undefined, 'files'],
  hostService: ['files', 'files', 'files', 'files', 'files', undefined, undefined, undefined, 'processes'],
}

/** What a call of some library code needs: for certain, or by the value of one of its parameters. */
interface Summary {
  need?: Need
  choices: Map<number, Choice>
}

const instructionsOf = ({ blocks }: Procedure) => blocks.flatMap(({ instructions }) => instructions)

/** Adds what `instruction` needs to `summary`. */
function gather(instruction: Instruction, caller: Procedure, summary: Summary, known: Map<Procedure, Summary>): void {
  const note = (need: Need | undefined) => {
    // `Process.run` uses files too, but the message should name processes.
    if (need && summary.need !== 'processes') summary.need = need
  }
  const choose = (choice: Choice, operand: Operand) => {
    if (operand.kind === 'constant') return note(choice[Number(operand.value)])
    const index = operand.kind === 'register' ? caller.parameters.indexOf(operand) : -1
    if (index >= 0) summary.choices.set(index, choice)
  }
  if (instruction.op === 'primitive') {
    const need = NEEDS[instruction.name]
    return typeof need === 'object' ? choose(need, instruction.arguments[0]) : note(need)
  }
  const callee = calleeOf(instruction)
  for (const procedure of !callee ? [] : 'blocks' in callee ? [callee] : callee.entries) {
    const called = procedure && known.get(procedure)
    note(called?.need)
    if (!('arguments' in instruction)) continue
    for (const [index, choice] of called?.choices ?? []) choose(choice, instruction.arguments[index])
  }
}

/** A need stops at the first line of the program's own, so the callers of that line are not blamed as well. */
function summariseLibrary(procedures: Procedure[]): Map<Procedure, Summary> {
  const known = new Map(procedures.map((procedure): [Procedure, Summary] => [procedure, { choices: new Map() }]))
  for (let changed = true; changed;) {
    changed = false
    for (const [procedure, summary] of known) {
      const { need, choices } = summary
      const choiceCount = choices.size
      for (const instruction of instructionsOf(procedure)) {
        if (!programSite(instruction.site)) gather(instruction, procedure, summary, known)
      }
      changed ||= summary.need !== need || choices.size !== choiceCount
    }
  }
  return known
}

/** The library procedure that the program's line calls, even if it has been inlined. */
function calledName(instruction: Instruction): string | undefined {
  let site: Site = instruction.site
  if (!site.library) return instruction.op === 'call' ? instruction.callee.name : undefined
  while (site.inlinedAt?.library) site = site.inlinedAt
  return site.procedure
}

const MOST_LINES = 10

export function refuseSystemNeeds(module: Module): void {
  const procedures = [...reachableProcedures(module)]
  const known = summariseLibrary(procedures)
  const found = new Map<string, { site: Site; text: string; isCall: boolean }>()
  for (const procedure of procedures) {
    for (const instruction of instructionsOf(procedure)) {
      const site = programSite(instruction.site)
      const summary: Summary = { choices: new Map() }
      if (site) gather(instruction, procedure, summary, known)
      if (!site || !summary.need) continue
      const place = `${site.path}:${site.line}`
      const name = calledName(instruction)
      const text = `${place}: ${name ? `'${name}'` : 'this line'} needs ${summary.need}`
      if (!found.has(place)) found.set(place, { site, text, isCall: instruction.op !== 'callTable' })
    }
  }
  // A dynamic call only might reach the library's code, so it is blamed only if no other call is.
  const all = [...found.values()]
  const blamed = all.some(({ isCall }) => isCall) ? all.filter(({ isCall }) => isCall) : all
  if (blamed.length === 0) return
  blamed.sort((one, other) => one.site.path.localeCompare(other.site.path, 'en') || one.site.line - other.site.line)
  const lines = blamed.slice(0, MOST_LINES).map(({ text }) => text)
  const help = 'help: a board has no operating system; reach its devices through extern procedures'
  throw new BuildError('unsupported', [...lines, help].join('\n'))
}
