// The process that runs spec programs for `programs.js`, which ends it if one hangs.
import { runNatively, runnerOnVm } from './engines.js'

let current

process.on('message', async ({ tests, engine, native }) => {
  if (native) return process.send(await runNatively(tests, native))
  const [test] = tests
  if (current?.title !== test.title) current = { title: test.title, run: runnerOnVm(test) }
  process.send([current.run(engine)])
})
