// What the package ships besides its code.
import { readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { DIST, SOURCE, writeOutput } from './files.js'

/** The licence of each library that is part of a bundle. `inputs` are the files that were bundled. */
export function writeLicences(inputs, output = DIST) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(path)?.[0] ?? []))
  const sections = Array.from(folders, (folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))
    if (!file) throw new Error(`${name} is bundled, and has no licence file`)
    return `${name} ${version} (${license})\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`
  })
  const heading = 'The bundles in this folder contain the following libraries.\n'
  writeOutput(join(output, 'THIRD-PARTY-LICENCES.txt'), [heading, ...sections.sort()].join(`\n${'-'.repeat(80)}\n`))
}

/** The files that declare the public API. Their exported signatures mention only each other. */
const PUBLIC_FILES = [
  'index.ts',
  'runtime.ts',
  'embed/types.ts',
  'embed/errors.ts',
  'embed/compile.ts',
  'embed/load.ts',
]

/** Declarations are made file by file, which takes a tenth of the time of checking the whole compiler. */
export async function writeDeclarations() {
  const { default: typescript } = await import('typescript')
  for (const name of PUBLIC_FILES) {
    const path = join(SOURCE, name)
    const { outputText, diagnostics } = typescript.transpileDeclaration(readFileSync(path, 'utf8'), {
      fileName: path,
      reportDiagnostics: true,
    })
    for (const { messageText } of diagnostics) {
      throw new Error(`${relative('.', path)}: ${typescript.flattenDiagnosticMessageText(messageText, '\n')}`)
    }
    writeOutput(join(DIST, name.replace(/\.ts$/, '.d.cts')), outputText.replace(/(from '\.[^']*)\.js'/g, "$1.cjs'"))
  }
}
