// Path against Node's own, which keeps a slash at the end and gives no path at all from a directory to itself.
import { posix } from 'node:path'
import t from 'tap'
import { nodeFiles } from '../../build/vm/node-host.js'
import { seededRandom } from '../support/random.js'
import { answers, assertAnswers, driver } from './support.js'

const random = seededRandom(15)
const anyPath = () =>
  random.several(0, 5, () => random.pick(['', '.', '..', 'a', 'b.c', '.d', 'e.f.', '..g'])).join('/')
const normal = (path) => posix.normalize(path).replace(/(?<=.)\/$/, '')

t.test('generated paths', async (t) => {
  const pairs = Array.from({ length: 3000 }, () => [anyPath(), anyPath()])
  const expected = pairs.map(([path, other]) =>
    [
      posix.basename(path),
      posix.extname(path),
      normal(path),
      normal(posix.dirname(path)),
      posix.resolve(path, other),
      posix.relative(path, other) || '.',
    ].join(' '),
  )
  const questions = pairs.map(String)
  assertAnswers(t, 'paths', questions, answers(driver('paths.xx'), questions, { files: nodeFiles() }), expected)
})
