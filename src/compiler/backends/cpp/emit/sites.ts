/** Numbers for the program's lines. Those of the first file are its own line numbers; each other file follows on. */
import type { Module, Procedure, Site } from '../../../ir/module.js'
import { claimName, type Names } from './names.js'
import { stringLiteral } from './text.js'

/** The line that an error at `site` is reported at, unless that is up to the caller. */
export function programSite(site: Site | undefined): Site | undefined {
  while (site?.library) site = site.inlinedAt
  return site
}

export interface Sites {
  /** For an error that no line of the program leads to. */
  fallback: Site
  files: Map<string, { firstSite: number; name?: string }>
}

export function numberSites(module: Module, procedures: Procedure[], names: Names): Sites {
  const lastLines = new Map<string, number>()
  const note = (site: Site | undefined) => {
    if (site) lastLines.set(site.path, Math.max(site.line, lastLines.get(site.path) ?? 0))
  }
  const fallback = module.entry.site
  note(fallback)
  for (const procedure of procedures) {
    note(programSite(procedure.site))
    for (const { instructions, terminator } of procedure.blocks) {
      for (const instruction of instructions) note(programSite(instruction.site))
      note(programSite(terminator.site))
    }
  }
  for (const site of module.trailSites) note(programSite(site))

  const files: Sites['files'] = new Map()
  let firstSite = 0
  for (const [path, lastLine] of lastLines) {
    const name = files.size === 0 ? undefined : claimName(names.generated, `in_${path.split(/[\\/]/).at(-1)}`)
    files.set(path, { firstSite, name })
    firstSite += lastLine + 1
  }
  return { fallback, files }
}

export function siteNumber({ files }: Sites, { path, line }: Site): string {
  const { name } = files.get(path)!
  return name ? `${name} + ${line}` : `${line}`
}

/** Defines `table`, from which the runtime turns a number back into a path and a line. */
export function siteDefinitions({ files }: Sites, table: string): string {
  let constants = ''
  let rows = ''
  for (const [path, { firstSite, name }] of files) {
    if (name) constants += `constexpr xx::Site ${name} = ${firstSite};\n`
    rows += `  {${stringLiteral(path)}, ${name ?? 0}},\n`
  }
  return `${constants}static const xx::SourceFile ${table}[] = {\n${rows}};\n`
}
