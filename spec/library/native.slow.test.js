// What the C++ runtime does for the library and no spec program can see: local time, and the terminal.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { compileToIr } from '../../build/compiler/pipeline.js'
import { buildBatch } from '../../build/toolchain/index.js'
import { execute } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'
import { answerOf, CHANGES_OF_CLOCK } from './date-cases.js'
import { assertAnswers, assertTests } from './support.js'
import { assertKeys, needingTerminal } from './terminal.js'

t.test('natively', needing('g++'), async (t) => {
  const output = path.join(scratchFolder(), 'drivers')
  const files = ['dates.xx', 'keys.xx'].map((name) => path.join(import.meta.dirname, 'drivers', name))
  const modules = files.map((file) => compileToIr({ path: file, contents: fs.readFileSync(file) }, 'native').output)
  await buildBatch(modules, { output })

  for (const { zone, questions } of CHANGES_OF_CLOCK) {
    process.env.TZ = zone
    const { stdout } = execute(output, ['0'], { input: questions.join('\n') })
    assertAnswers(t, zone, questions, stdout.split('\n'), questions.map(answerOf))
  }
  await t.test('keys', needingTerminal(), (t) => assertKeys(t, [output, '1']))
})

t.test('the tests that are written in XieXie', needing('g++'), async (t) => assertTests(t, '--native'))
