import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { ROOT } from '../support/command.js'
import { findExamples } from '../support/examples.js'
import { assertPrograms } from '../support/programs.js'

const pages = ['README.md', ...fs.readdirSync(path.join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .map((name) => path.join(ROOT, name))
  .filter((page) => page.endsWith('.md') && fs.existsSync(page))

await t.test('every XieXie example does what it says', (t) =>
  assertPrograms(t, pages.flatMap(findExamples), ['interpreter', 'jit']),
)

t.test('links lead to files and headings that exist', async (t) => {
  const prose = (page) => fs.readFileSync(page, 'utf8').replace(/^( *)```[^]*?^\1```$/gm, '')
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-')
  const anchorsOf = (page) => Array.from(prose(page).matchAll(/^#+ (.*)$/gm), ([, heading]) => anchorOf(heading))
  for (const page of pages) {
    const links = prose(page)
      .replace(/`[^`\n]*`/g, 'code')
      .matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]*))?\)/g)
    for (const [link, file, anchor] of links) {
      const target = file ? path.resolve(page, '..', file) : page
      t.ok(
        fs.existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)),
        `${path.relative(ROOT, page)}: ${link}`,
      )
    }
  }
})
