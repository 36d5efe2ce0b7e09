// Runs every program of examples/ through the command, on its first case. The slow tests run the others.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { assertCases, EXAMPLES, names, runOnVm } from './support.js'

let images

t.test('every example has a case', async (t) => {
  const programs = fs.readdirSync(EXAMPLES).map((name) => (name.endsWith('.xx') ? name : `${name}/main.xx`))
  t.same(programs.filter((name) => fs.existsSync(path.join(EXAMPLES, name))).sort(), names.toSorted())
})

t.test('on the VM', async (t) => {
  images = assertCases(t, runOnVm, 1)
})

t.test('the ray tracer draws a blue sky, a red sphere and a green one', async (t) => {
  const header = 'P6\n64 36\n255\n'
  t.equal(images[0].toString('latin1', 0, header.length), header)
  t.equal(images[0].length, header.length + 64 * 36 * 3)
  const strongest = (x, y) => {
    const pixel = [...images[0].subarray(header.length + (y * 64 + x) * 3).subarray(0, 3)]
    return ['red', 'green', 'blue'][pixel.indexOf(Math.max(...pixel))]
  }
  t.same([strongest(1, 1), strongest(13, 21), strongest(49, 24)], ['blue', 'red', 'green'])
})
