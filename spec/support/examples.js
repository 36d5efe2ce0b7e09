import fs from 'node:fs'
import path from 'node:path'
import { testOf } from './programs.js'
import { scratchFolder } from './scratch.js'

/** The fenced blocks of a Markdown page: { language, words (after the language), text, line }. */
export function findBlocks(page) {
  const markdown = fs.readFileSync(page, 'utf8')
  return Array.from(markdown.matchAll(/^( *)```(.*)\n([^]*?)^\1```$/gm), ({ 1: indent, 2: info, 3: body, index }) => {
    const [language, ...words] = info.trim().split(/\s+/)
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '')
    return { language, words, text, line: markdown.slice(0, index).split('\n').length }
  })
}

/** The files that a page's blocks give names to, with `file=NAME`. */
export function filesOf(blocks) {
  const nameOf = ({ words }) => words.find((word) => word.startsWith('file='))?.slice('file='.length)
  return Object.fromEntries(blocks.filter(nameOf).map((block) => [nameOf(block), block.text]))
}

/** A page's XieXie examples, as spec programs. */
export function findExamples(page) {
  const blocks = findBlocks(page).filter(({ language }) => language === 'xiexie')
  const folder = scratchFolder(filesOf(blocks))
  return blocks
    .filter(({ words }) => words.length === 0)
    .map(({ text, line }) =>
      testOf(path.join(folder, 'example.xx'), Buffer.from(text), `${path.relative('.', page)}:${line}`),
    )
}
