import t from 'tap'
import { assertCases, runOnVm } from './support.js'

t.test('every case of every example, on the VM', async (t) => void assertCases(t, runOnVm))
