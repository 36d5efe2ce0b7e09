// What the programs that call C must do, on any engine. `run(name, words)` runs one of them.
import fs from 'node:fs'
import { assertMarkers, fixturePath } from './support.js'

export const C_FILES = ['crossing.xx', 'callbacks.xx', 'crossing.c']

const CALLBACK_LINES = fs.readFileSync(fixturePath('callbacks.xx'), 'utf8').split('\n')

function failure(text, kind, stdout = '') {
  const line = CALLBACK_LINES.findIndex((each) => each.includes(text)) + 1
  return { status: 70, stdout, stderr: `callbacks.xx:${line}: runtime error: ${kind}` }
}

/** C runs to its end in each, and is given zeros from the failure on. */
const ENDINGS = {
  fault: failure('"fault"', 'index out of range: index 2, size 2', 'C starts\nC ends with 2\n'),
  exit: { status: 5, stdout: 'C starts\nC ends with 3\n', stderr: '' },
  throw: failure('throw new', 'uncaught error: Refusal: no', 'C starts\nat 2\nC ends with 0\n'),
  resize: failure('"resize"', 'changed while in use: a collection cannot be resized while a reference into it is live'),
  stale: failure('"stale"', 'dangling pointer: C called a callback after the call that it was given to had returned'),
  null: failure('"null"', 'null pointer: the pointer has no target'),
  deep: failure('int endless', 'stack overflow: too many nested calls'),
}

export function assertCallsC(t, run, endings = Object.keys(ENDINGS)) {
  for (const name of ['crossing', 'callbacks']) assertMarkers(t, `${name}.xx`, run(name, []), name)
  for (const ending of endings) {
    const { stderr, ...rest } = run('callbacks', ['--ending', ending])
    t.same({ ...rest, stderr: stderr.split('\n')[0] }, ENDINGS[ending], ending)
  }
}
