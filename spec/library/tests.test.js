import t from 'tap'
import { assertTests } from './support.js'

t.test('the tests that are written in XieXie', async (t) => assertTests(t))
