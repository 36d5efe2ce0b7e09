// C libraries on the VM.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { compile, LinkError } from '../../dist/index.cjs'
import { ROOT } from '../support/command.js'
import { needing } from '../support/tools.js'
import { assertCallsC, C_FILES } from './c-programs.js'
import { fixtures, printed, SILENT_SUCCESS, workspace } from './support.js'

const space = workspace({ ...fixtures(...C_FILES), 'root.xx': 'extern double cbrt(double x)\nprint(cbrt(8))' })

t.test('values and callbacks cross, and nothing unwinds through C', needing('gcc'), async (t) => {
  t.same(space.run('gcc', ['-shared', '-fPIC', 'crossing.c', '-o', 'libcrossing.so']), SILENT_SUCCESS)
  const run = (name, words) =>
    space.xxvm(['run', '--leaks', '--link=-L.', '--link', 'crossing', `${name}.xx`, ...words])
  assertCallsC(t, run, ['fault'])
})

t.test('only --link loads a library', async (t) => {
  const refusal = {
    status: 65,
    stderr: /^root.xx:1: error: nothing supplies the extern procedure 'cbrt'.*\nhelp: .*--link/,
  }
  t.same(space.xxvm(['compile', 'root.xx']), SILENT_SUCCESS)
  t.match(space.xxvm(['run', 'root.xxb']), refusal)
  t.same(space.xxvm(['run', '--link', 'm', 'root.xxb']), printed('2.0\n'))
  t.same(space.xxvm(['--link', 'm', '--jit=off', 'root.xx']), printed('2.0\n'), "without the word 'run'")
  t.throws(() => compile(space.read('root.xx')).instantiate(), LinkError)
  t.throws(
    () => compile('extern void set(int& n)\nint n\nset(n)').instantiate({ externs: { set() {} } }),
    /only C can supply/,
  )
  for (const bundle of ['index', 'run-source', 'run-bytecode', 'run-compiled']) {
    t.notMatch(fs.readFileSync(path.join(ROOT, `dist/${bundle}.cjs`), 'utf8'), 'koffi', bundle)
  }
})

t.test('what cannot be linked is named', async (t) => {
  space.write('absent.xx', '\nextern int absent()\nprint(absent())')
  space.write('bad.so', 'not a library')
  const run = (input, file = 'absent.xx') => space.xxvm(['run', '--link', input, file])
  t.match(run('m'), { status: 65, stderr: /^absent.xx:2: error: nothing supplies the extern procedure 'absent'/ })
  t.match(run('no-such-library'), { status: 65, stderr: /cannot find the library 'no-such-library'\nhelp: .*-L/ })
  t.match(run('bad.so'), { status: 65, stderr: /cannot load .*bad\.so/ })

  space.write(
    'unfit.xx',
    `class Shape { int sides }
class Square : Shape {}
extern void draw(Shape& shape)
extern int[] sizes()
extern void ask(proc<string()> question)
Square square
draw(square)
print(sizes())
ask(null)
`,
  )
  const stderr =
    /unfit.xx:3: C cannot supply .*'draw'.*'shape'.*Shape\n(?=[^]*unfit.xx:4: .*result, of type int\[\])(?=[^]*unfit.xx:5: .*'question')/
  t.match(run('m', 'unfit.xx'), { status: 65, stderr })
  t.match(space.build(['unfit.xx']), { status: 65, stderr })
})
