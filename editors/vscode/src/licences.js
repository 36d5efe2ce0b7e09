// Puts the project's licence, and those of the libraries in the bundle, beside the bundle.
import fs from 'node:fs'

const bundle = fs.readFileSync('dist/extension.cjs', 'utf8')
const folders = new Set(Array.from(bundle.matchAll(/^\/\/ (.*node_modules\/[^/]+)\//gm), ([, folder]) => folder))
const notices = [...folders].sort().map((folder) => {
  const name = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))
  return `${folder.split('/').at(-1)}\n\n${fs.readFileSync(`${folder}/${name}`, 'utf8')}`
})
fs.writeFileSync('dist/LICENCES.txt', [fs.readFileSync('../../LICENSE', 'utf8'), ...notices].join('\n---\n\n'))
