/** A whole module as a C++ namespace. It defines an `xx::Program`, through which the runtime starts it. */
import type { Context } from './context.js'
import { bytesToCheck } from './calls.js'
import { globalsText, trailTableDefinition } from './data.js'
import { claimName } from './names.js'
import { emitProcedure, tableDefinition } from './procedure.js'
import { siteDefinitions, siteNumber } from './sites.js'
import { directCall, stackCheckText } from './statements.js'
import { stringLiteral } from './text.js'
import { structDefinitions } from './types.js'
import type { Procedure } from '../../../ir/module.js'
import type { Value } from './values.js'

/** Stands where the text goes back from the program's line numbers to its own. */
const OWN_LINES = '#line OWN'

/** The statement that checks the stack for a call from outside the program, where one is needed, and the call. */
export function rootCall(context: Context, callee: Procedure, values: Value[], site: string): [string, string] {
  const bytes = bytesToCheck(context.plan, callee)
  return [bytes > 0 ? `${stackCheckText(site, bytes)} ` : '', directCall(context, callee, values, () => site).text]
}

export interface ProgramText {
  text: string
  /** The qualified name of the `xx::Program`. */
  description: string
}

/** A program that `restarts` can clear its globals. `extra` is more functions, whose needs `context` already knows. */
export function emitProgram(context: Context, namespace: string, restarts: boolean, extra = ''): ProgramText {
  const { module, names, sites } = context
  const [check, entry] = rootCall(context, module.entry, [], siteNumber(sites, sites.fallback))
  const prototypes: string[] = []
  const definitions: string[] = []
  for (const procedure of context.procedures) {
    const { prototype, definition } = emitProcedure(context, procedure)
    prototypes.push(prototype)
    definitions.push(definition)
  }
  const globals = globalsText(context)
  const trampolines = [...context.trampolines.values()]
  for (const { state } of trampolines) globals.clear += `  ${state} = {};\n`
  const tables = Array.from(context.tables, ([table, name]) => tableDefinition(context, table, name))
  const [files, start, clear, description] = ['sourceFiles', 'start', 'clearGlobals', 'description'].map((name) =>
    claimName(names.generated, name),
  )
  const sharesOutput = restarts || context.foreigns.size > 0
  const members = [start, restarts ? clear : 'nullptr', files, sites.files.size, sharesOutput]
  const sections = [
    `namespace ${namespace} {\n`,
    ...structDefinitions(context.types),
    siteDefinitions(sites, files) + trailTableDefinition(context),
    context.literalDefinitions.join(''),
    globals.definitions,
    Array.from(context.foreigns.values(), ({ declaration }) => declaration).join(''),
    prototypes.join(''),
    ...trampolines.map(({ definition }) => definition),
    tables.join(''),
    definitions.join('\n'),
    `${OWN_LINES}\nstatic int ${start}() {\n${globals.prepare}  ${check}return ${entry};\n}\n`,
    restarts ? `static void ${clear}() {\n${globals.clear}}\n` : '',
    `static const xx::Program ${description} = {${members.join(', ')}};\n`,
    extra,
    `}  // namespace ${namespace}\n`,
  ]
  return { text: sections.filter((section) => section !== '').join('\n'), description: `${namespace}::${description}` }
}

/** Finishes a source file that holds the text of programs. */
export function restoreLineNumbers(source: string, fileName: string): string {
  return source
    .split('\n')
    .map((line, index) => (line === OWN_LINES ? `#line ${index + 2} ${stringLiteral(fileName)}` : line))
    .join('\n')
}
