/** What the tabs for bytecode and C++ show. */
import { disassemble } from '../../../src/bytecode/disassemble.js'
import { sourcesOf } from '../../../src/compiler/backends/cpp/sources.js'
import { compileToBytecode, compileToIr, type Checked } from '../../../src/compiler/pipeline.js'
import { renderDiagnostic } from '../../../src/source/render.js'

export const PATH = 'main.xx'
export const NO_IMPORTS = { readFile: (): undefined => undefined }

export interface ListingOptions {
  optimize: boolean
  /** Whether all is listed, or only the program's own procedures. */
  library: boolean
}

export const diagnosticsText = ({ diagnostics }: Checked): string =>
  diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, false).trimEnd()}\n`).join('')

/** Each gives nothing if the program has errors. */
export function bytecode(contents: string, { optimize, library }: ListingOptions): string | undefined {
  const { output } = compileToBytecode({ path: PATH, contents }, { ...NO_IMPORTS, optimize })
  if (!output) return undefined
  // The listing starts with one paragraph for each procedure.
  const isShown = (_: string, index: number): boolean =>
    library || !output.sites[output.procedures[index]?.site]?.library
  return disassemble(output).split('\n\n').filter(isShown).map(narrowed).join('\n\n')
}

/** The pane is half as wide as a terminal, so the columns close up, and a call's map goes on a line of its own. */
const narrowed = (listing: string): string =>
  listing
    .replace(
      /^ +(\d+) +(\S+) */gm,
      (_, position: string, name: string) => `${position.padStart(6)}  ${name.padEnd(14)} `,
    )
    .replace(/^( *\d+ .*?) +; (.*)/gm, (_, code: string, comment: string) =>
      /→ slot|← default/.test(comment) ? `${code}\n        ; ${comment}` : `${code}  ; ${comment}`,
    )

export function cpp(contents: string, { optimize, library }: ListingOptions): string | undefined {
  const { output } = compileToIr({ path: PATH, contents }, 'native', { ...NO_IMPORTS, optimize })
  const sources = output && sourcesOf(output, { name: 'main' })
  const text = sources?.files.get(sources.main)
  if (library || !text) return text
  const own = text.split('\n\n').filter((paragraph) => new RegExp(`^#line \\d+ "${PATH}"$`, 'm').test(paragraph))
  // The top level comes first, and is mostly the reading of the command line. The procedures are better to look at.
  return `${[...own.slice(1), own[0]].join('\n\n').replace(/^#line .*\n/gm, '')}\n`
}
