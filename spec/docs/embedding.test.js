import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'
import { findBlocks } from '../support/examples.js'
import { scratchFolder } from '../support/scratch.js'

const blocks = findBlocks(path.join(ROOT, 'docs/embedding.md')).filter(({ language }) => language === 'js')
t.ok(blocks.length > 0, 'the page has examples')

// Each is a module of its own. They share one process, so that the compiler warms up only once.
const SEPARATOR = '-- end of example --'
const cwd = scratchFolder(Object.fromEntries(blocks.map(({ text, line }) => [`line-${line}.mjs`, text])))
fs.mkdirSync(path.join(cwd, 'node_modules'))
fs.symlinkSync(ROOT, path.join(cwd, 'node_modules/xxvm'))
const input = blocks.map(({ line }) => `await import('./line-${line}.mjs'); console.log('${SEPARATOR}')`).join('\n')
const { status, stdout, stderr } = execute(process.execPath, ['--input-type=module'], { cwd, input })
t.same({ status, stderr }, { status: 0, stderr: '' })

const outputs = stdout.split(`${SEPARATOR}\n`)
blocks.forEach(({ text, line }, index) => {
  const expected = Array.from(text.matchAll(/\/\/ → (.*)/g), ([, printed]) => `${printed}\n`).join('')
  t.equal(outputs[index], expected, `docs/embedding.md:${line}`)
})
