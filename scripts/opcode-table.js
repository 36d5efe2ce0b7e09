// Rewrites the table of opcodes in docs/bytecode.md from the opcode table. Run it after `npm run build`.
import { readFileSync, writeFileSync } from 'node:fs'
import { FAMILIES } from '../build/bytecode/opcodes.js'

export const PAGE = new URL('../docs/bytecode.md', import.meta.url)

const HEAD = '| opcode | variants | result | operands | effect |\n|---|---|---|---|---|\n'

function rowOf([name, variants, form, effect]) {
  const [operands, result = ''] = form
    .replace(/ ?!$/, '')
    .split(/ <(?: |$)/)
    .reverse()
  return `| \`${name}\` | ${variants} | ${result === 'call' ? "the callee's" : result} | ${operands} | ${effect} |\n`
}

export function withOpcodeTable(page) {
  const start = page.indexOf(HEAD) + HEAD.length
  return page.slice(0, start) + FAMILIES.map(rowOf).join('') + page.slice(start).replace(/^(\|.*\n)*/, '')
}

if (process.argv[1] === import.meta.filename) writeFileSync(PAGE, withOpcodeTable(readFileSync(PAGE, 'utf8')))
