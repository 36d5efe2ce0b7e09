import t from 'tap'
import { assertPrograms } from '../support/programs.js'
import { needing } from '../support/tools.js'
import { SHAPES } from './shapes.js'
import { assertRuns, programOf } from './support.js'

const large = Object.entries(SHAPES).map(([name, { size, source, output }]) =>
  programOf(`${size} ${name}`, source(size), output(size)),
)
const promised = large.filter(({ title }) => /(sum|else ifs|locals|parameters|in a literal)$/.test(title))

t.test('large programs run on the VM', async (t) => {
  for (const test of large) assertRuns(t, test, promised.includes(test) ? 'always' : 'off')
})

t.test('the sizes that the manual names run natively', needing('g++'), (t) => assertPrograms(t, promised, ['native']))
