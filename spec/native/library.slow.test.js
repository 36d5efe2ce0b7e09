import t from 'tap'
import { needing } from '../support/tools.js'
import { fixtures, printed, SILENT_SUCCESS, workspace } from './support.js'

const STRICT = ['-Wall', '-Wextra', '-Werror', '-pedantic']

const space = workspace({
  ...fixtures('shapes.xx', 'host.c', 'host.cpp', 'unwinding.cpp'),
  'relay.xx': 'extern int ask(int number)\n#export int forward(int number) { return ask(number) }\n',
})

t.test('--lib writes an archive and a documented header', needing('g++'), async (t) => {
  t.same(space.build(['shapes.xx', '--lib']), SILENT_SUCCESS)
  t.match(space.read('libshapes.a'), /^!<arch>/)
  t.match(
    space.read('shapes.h'),
    /The area of a rectangle[^]*\nint shapes_area\(double width, double height, double\* result\);/,
  )
})

t.test('a C host gets results, and errors as a status and a message', needing('gcc', 'g++'), async (t) => {
  t.same(
    space.run('gcc', ['-std=c99', ...STRICT, 'host.c', 'libshapes.a', '-lm', '-pthread', '-o', 'c']),
    SILENT_SUCCESS,
  )
  const { status, stdout } = space.run('./c')
  t.equal(status, 0)
  t.match(stdout.split('\n'), [
    '0 []',
    '10 HELLO, ZOË 18446744072709617152 1 101',
    'in order',
    '100000',
    '1 [shapes.xx:19: runtime error: index out of range: index 3, size 3]',
    '1 [shapes.xx:22: runtime error: stack overflow: too many nested calls]',
    '1 [shapes.xx:24: runtime error: uncaught error: ',
    '2 [the program exited with status 3]',
    '0 []',
    '100',
  ])
})

t.test('a C++ host links two libraries, calls from threads and supplies an extern', needing('g++'), async (t) => {
  t.same(space.build(['relay.xx', '--lib']), SILENT_SUCCESS)
  t.same(
    space.run('g++', [...STRICT, 'host.cpp', 'libshapes.a', 'librelay.a', '-pthread', '-o', 'cpp']),
    SILENT_SUCCESS,
  )
  t.same(space.run('./cpp'), printed('1100 42 1\nshapes.xx:19: runtime error: index out of range: index -1, size 3\n'))
})

t.test("an extern can walk the stack into the host's frames, and throw to them", needing('g++'), async (t) => {
  t.same(space.run('g++', ['unwinding.cpp', 'librelay.a', '-pthread', '-o', 'unwinding']), SILENT_SUCCESS)
  t.same(space.run('./unwinding'), printed('negative\n0 1\n'))
})

t.test('an export that would take the name of a C function is named', needing('g++'), async (t) => {
  const space = workspace({ 'clock.xx': '#export int hands() { return 2 }\n#export int gettime() { return 12 }' })
  t.match(space.build(['clock.xx', '--lib']), {
    status: 65,
    stderr: /^xxvm: error: the export 'gettime' would be named clock_gettime in C.*\nhelp: .*-o .*\n$/,
  })
})

t.test('a library needs an export, and keeps off a header written by hand', async (t) => {
  const space = workspace({ 'none.xx': 'print(1)', 'one.xx': '#export int one() { return 1 }', 'one.h': '// mine\n' })
  t.match(space.build(['none.xx', '--lib']), { status: 64, stderr: /#export/ })
  t.match(space.build(['one.xx', '--lib']), { status: 64, stderr: /one\.h: it is a source file/ })
  t.same(space.names(), ['none.xx', 'one.h', 'one.xx'])
  t.equal(space.read('one.h'), '// mine\n')
})
