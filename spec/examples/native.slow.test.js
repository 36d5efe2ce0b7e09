import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { buildBatch } from '../../build/toolchain/index.js'
import { compileToIr } from '../../build/compiler/pipeline.js'
import { execute } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'
import { assertCases, EXAMPLES, names, runOnVm } from './support.js'

t.test('the examples run natively', needing('g++'), async (t) => {
  const output = path.join(scratchFolder(), 'examples')
  const modules = names
    .map((name) => path.join(EXAMPLES, name))
    .map((file) => compileToIr({ path: file, contents: fs.readFileSync(file) }, 'native').output)
  await buildBatch(modules, { output, optimization: 0 })
  const [image] = assertCases(t, (name, args, options) =>
    execute(output, [String(names.indexOf(name)), ...args], options),
  )
  t.ok(image.equals(assertCases(t, runOnVm, 1)[0]), 'the picture has the same bytes as on the VM')
})
