import { compileToBytecode } from '../../build/compiler/pipeline.js'
import { runBytecode } from '../support/in-memory.js'
import { testOf } from '../support/programs.js'

export const programOf = (title, source, output) => ({
  ...testOf('large.xx', Buffer.from(''), title),
  source: Buffer.from(source),
  stdout: `${output}\n`,
})

export const compile = (contents) => compileToBytecode({ path: 'large.xx', contents })

export function assertRuns(t, test, jit) {
  const { stdout, status, leaks } = runBytecode(compile(test.source).output, { jit, maxMemory: 1 << 24 })
  t.strictSame({ stdout, status, leaks }, { stdout: test.stdout, status: 0, leaks: [] }, test.title)
}
