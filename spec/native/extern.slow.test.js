import t from 'tap'
import { needing } from '../support/tools.js'
import { printed, SILENT_SUCCESS, workspace } from './support.js'

const PROGRAM = `extern double cbrt(double x)
extern int puts(string text)
extern long scale(long value, named int by := 10)
extern string nameOf(bool formal, ubyte number)
extern byte negate(byte value)
print(cbrt(x: 8.0), scale(1 << 40), scale(by: 2, value: 4), negate(5))
puts("from C, " + nameOf(formal: true, number: 200))
print(nameOf(formal: false, number: 0).size())
`

const HELPERS = `#include <stdbool.h>
#include <stdint.h>
#include <factor.h>
int64_t scale(int64_t value, int by) { return value * by * FACTOR; }
const char* nameOf(bool formal, uint8_t number) { return formal && number == 200 ? "madam" : 0; }
int8_t negate(int8_t value) { return -value; }
`

const space = workspace({ 'main.xx': PROGRAM, 'my helpers.c': HELPERS, 'my headers/factor.h': '#define FACTOR BASE\n' })

t.test('externs take labels and defaults, and link to libc and to a C file', needing('g++'), async (t) => {
  const words = [
    'main.xx',
    ...['my helpers.c', '-Imy headers', '-DBASE=1', '-pthread'].flatMap((word) => ['--link', word]),
  ]
  t.same(space.build(words), SILENT_SUCCESS)
  t.same(space.run('./main'), printed('2.0 10995116277760 8 -5\nfrom C, madam\n0\n'))
  space.write('my headers/factor.h', '#define FACTOR 0\n')
  t.same(space.build(words), SILENT_SUCCESS)
  t.match(space.run('./main').stdout, /^2.0 0 0 -5\n/, 'a changed header of the C file is noticed')
})

t.test('a library is found by name, and a C++ file brings its standard library', needing('gcc', 'g++'), async (t) => {
  const space = workspace({
    'main.xx': 'extern int seven()\nextern int digits(int number)\nprint(seven(), digits(12345))',
    'seven.c': 'int seven(void) { return 7; }',
    'digits.cpp': '#include <string>\nextern "C" int digits(int number) { return std::to_string(number).size(); }',
  })
  t.same(space.run('gcc', ['-shared', '-fPIC', 'seven.c', '-o', 'libseven.so']), SILENT_SUCCESS)
  t.same(
    space.build(['main.xx', '--debug', '--link', '-L.', '--link', 'seven', '--link', 'digits.cpp']),
    SILENT_SUCCESS,
  )
  t.same(space.run('./main'), printed('7 5\n'))
})

t.test('what is wrong with the C side is named', needing('g++'), async (t) => {
  const space = workspace({ 'main.xx': '\nextern int absent()\nprint(absent())', 'bad.c': 'int absent( {' })
  t.match(space.build(['main.xx']), {
    status: 65,
    stderr: /extern 'absent' \(main.xx:2\) has no definition\nhelp: .*--link/,
  })
  t.match(space.build(['main.xx', '--link', 'bad.c']), { status: 65, stderr: /cannot compile .*bad\.c/ })
  t.match(space.build(['main.xx', '--link', 'gone.c']), { status: 66, stderr: /cannot read .*gone\.c/ })
  t.match(space.build(['main.xx', '--link', '-Wl,x']), { status: 64, stderr: /cannot link '-Wl,x'/ })
  t.same(space.names(), ['bad.c', 'main.xx'])
})
