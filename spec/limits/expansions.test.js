import t from 'tap'
import { check, compileToIr } from '../../build/compiler/pipeline.js'
import { EXPANSIONS, manyExits } from './expansions.js'

const messagesOf = (contents, maxExpansion) =>
  check({ path: 'short.xx', contents }, { exports: 'all', maxExpansion }).diagnostics.map(({ message }) => message)

t.test('whatever makes code counts against the limit that the host sets', async (t) => {
  for (const [name, { within, past, source }] of Object.entries(EXPANSIONS)) {
    t.strictSame(messagesOf(source(within), 5000), [], `${within} ${name}`)
    const refusal = 'this program expands to too much code: the limit is 5000 parts more than is written'
    t.strictSame(messagesOf(source(past), 5000), [refusal], `${past} ${name}`)
  }
})

t.test('one constant has a limit of its own', async (t) => {
  t.strictSame(messagesOf(EXPANSIONS['constant strings'].source(40), 1e9), [
    'this constant string is too long: the limit is 16 MiB',
  ])
})

t.test('so does what only lowering repeats', async (t) => {
  const contents = `${manyExits(3000)}\nf("a")`
  t.strictSame(messagesOf(contents, 60_000), [])
  const { diagnostics, output } = compileToIr({ path: 'short.xx', contents }, 'vm', { maxExpansion: 60_000 })
  t.match(diagnostics, [{ severity: 'error', message: 'the limit is 60000 parts' }])
  t.equal(output, undefined)
})
