import fs from 'node:fs'
import t from 'tap'
import { allocationsUnder, modulesOf, procedureNamed } from './support.js'

const moduleOf = modulesOf(fs.readFileSync(new URL('../../bench/data/lookup.xx', import.meta.url)))

t.test('optionals and matches allocate nothing, even before they are optimised', async (t) => {
  const module = moduleOf()
  t.equal(allocationsUnder(module, 'work'), 0)
  t.ok(allocationsUnder(module, 'main') > 0, 'the count sees the text that main builds')
})

t.test('after inlining they live in registers', async (t) => {
  t.same(procedureNamed(moduleOf({ target: 'vm' }), 'work').slots, [])
})
