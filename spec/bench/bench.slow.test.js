// The benchmarks are not timed here: this checks that they still build, and measure what they claim to.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { check } from '../../build/compiler/pipeline.js'
import { execute, ROOT, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const BENCH = path.join(ROOT, 'bench')

const bench = (args, options) => execute(process.execPath, [path.join(BENCH, 'run.js'), ...args], options)

t.test('every XieXie benchmark passes the checker', async (t) => {
  for (const name of fs.readdirSync(BENCH, { recursive: true }).filter((name) => name.endsWith('.xx'))) {
    const file = path.join(BENCH, name)
    t.same(check({ path: file, contents: fs.readFileSync(file) }).diagnostics, [], name)
  }
})

t.test('each measured call survives the optimiser, and a labelled one has the opcodes of its twin', async (t) => {
  const procedures = xxvm(['dis', path.join(BENCH, 'calls/calls.xx')]).stdout.split(/^procedure /m)
  const opcodesOf = (name) => {
    const listing = procedures.find((each) => each.startsWith(`${name}<`))
    return Array.from(listing.matchAll(/^ +\d+ +(\S+)/gm), ([, opcode]) => opcode)
  }
  const twins = { labelled: 'byPosition', reordered: 'byPosition', forwarded: 'wrapped', addForwarded: 'addWrapped' }
  for (const [name, twin] of Object.entries(twins)) t.same(opcodesOf(name), opcodesOf(twin), name)
  for (const name of [...Object.keys(twins), 'defaulted', 'virtually', 'throughValue', 'rest']) {
    t.match(opcodesOf(name).join(), /call/, `${name} makes a call`)
  }
})

t.test('a run writes a table, JSON and a chart, and skips a peer that is not installed', async (t) => {
  const output = scratchFolder()
  const args = ['sieve', '--quick', '--size', '1', '--engines', 'run,node,luajit', '--output', output]
  const { status, stdout, stderr } = bench(args, { env: { PATH: output, CXX: undefined } })
  t.equal(status, 0)
  t.match(stderr, /skipped: LuaJIT.*apt install luajit/)
  t.match(stdout, /\| sieve +\| +[\d.]+ \| +[\d.]+ \|/)
  const { suite } = JSON.parse(fs.readFileSync(path.join(output, 'results.json'), 'utf8'))
  t.same(Object.keys(suite.programs[0].engines), ['run', 'node'])
  t.match(fs.readFileSync(path.join(output, 'chart.svg'), 'utf8'), /^<svg[^]*>sieve</)
})

t.test('a peer that prints something else fails the run, and is not timed', async (t) => {
  const folder = scratchFolder({ luajit: '#!/bin/sh\necho wrong\n' })
  fs.chmodSync(path.join(folder, 'luajit'), 0o755)
  const args = ['sieve', '--quick', '--size', '1', '--engines', 'run,node,luajit', '--output', folder]
  const { status, stdout, stderr } = bench(args, { env: { PATH: folder, CXX: undefined } })
  t.equal(status, 1)
  t.match(stderr, /sieve: LuaJIT printed\nwrong/)
  t.match(stdout, /\| sieve +\| +[\d.]+ \| +- \|/)
})
