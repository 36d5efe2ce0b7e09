// Code that looks linear must not copy in proportion to the square of its rounds. Bytes are counted, not time.
import fs from 'node:fs'
import t from 'tap'
import { compileToBytecode } from '../../build/compiler/pipeline.js'
import { runBytecode } from '../support/in-memory.js'

const FOLDER = new URL('../programs/handing/', import.meta.url)

function bytesCopied(text, rounds) {
  const contents = Buffer.from(text.replace(/const rounds := \d+/, `const rounds := ${rounds}`))
  const { output } = compileToBytecode({ path: 'linear.xx', contents }, { optimize: false })
  let total = 0
  const observer = { watch() {}, markOf: () => 0, enter() {}, leave() {}, copied: (_, bytes) => (total += bytes) }
  const { status } = runBytecode(output, { observer })
  if (status !== 0) throw new Error(`the program ended with status ${status}`)
  return total
}

for (const name of fs.readdirSync(FOLDER).filter((name) => name.startsWith('linear_'))) {
  const text = fs.readFileSync(new URL(name, FOLDER), 'utf8')
  const growth = bytesCopied(text, 1024) / bytesCopied(text, 256)
  t.ok(growth > 2 && growth < 6, `${name}: four times the rounds copy ${growth.toFixed(1)} times the bytes`)
}
