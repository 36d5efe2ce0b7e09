import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'
import { findBlocks } from '../support/examples.js'
import { scratchFolder } from '../support/scratch.js'

const folder = scratchFolder()
fs.mkdirSync(path.join(folder, 'node_modules'))
fs.symlinkSync(ROOT, path.join(folder, 'node_modules/xxvm'))

const blocks = findBlocks(path.join(ROOT, 'docs/embedding.md')).filter(({ language }) => language === 'js')
t.ok(blocks.length > 0, 'the page has examples')

for (const { text, line } of blocks) {
  const stdout = Array.from(text.matchAll(/\/\/ → (.*)/g), ([, printed]) => `${printed}\n`).join('')
  const result = execute(process.execPath, ['--input-type=module'], { cwd: folder, input: text })
  t.same(result, { status: 0, stdout, stderr: '' }, `docs/embedding.md:${line}`)
}
