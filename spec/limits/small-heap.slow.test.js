import { spawnSync } from 'node:child_process'
import t from 'tap'
import { EXPANSIONS } from './expansions.js'

const HOST = `
import { readFileSync } from 'node:fs'
import { compileToBytecode } from ${JSON.stringify(new URL('../../build/compiler/pipeline.js', import.meta.url))}
for (const contents of JSON.parse(readFileSync(0, 'utf8'))) {
  const { diagnostics } = compileToBytecode({ path: 'short.xx', contents }, { exports: 'all', maxExpansion: 100_000 })
  console.log(diagnostics[0]?.message ?? 'compiled')
}`

function compileInSmallHeap(sources) {
  const flags = ['--max-old-space-size=128', '--input-type=module', '--eval', HOST]
  return spawnSync(process.execPath, flags, { input: JSON.stringify(sources), encoding: 'utf8' })
    .stdout.trim()
    .split('\n')
}

t.test('a host with a heap of 128 MiB outlives programs past the limit', async (t) => {
  const messages = compileInSmallHeap(Object.values(EXPANSIONS).map(({ past, source }) => source(past)))
  for (const [index, name] of Object.keys(EXPANSIONS).entries())
    t.match(messages[index], /the limit is 100000 parts/, name)
})

t.test('and those just within it', async (t) => {
  const sources = [EXPANSIONS['unrolled procedures'].source(45), EXPANSIONS.fields.source(150)]
  t.strictSame(compileInSmallHeap(sources), ['compiled', 'compiled'])
})
