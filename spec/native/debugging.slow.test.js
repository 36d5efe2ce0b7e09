import t from 'tap'
import { needing } from '../support/tools.js'
import { SILENT_SUCCESS, workspace } from './support.js'

const PROGRAM = `class Point { int x, y }
int total := 5
int measure(Point corner, named int scale) {
    int product := corner.x * corner.y
    product *= scale
    return product + total
}
print(measure(Point(x: 3, y: 4), scale: 2))
`

t.test('gdb stops on a line of the program, steps, and shows its variables', needing('g++', 'gdb'), async (t) => {
  const space = workspace({ 'area.xx': PROGRAM })
  t.same(space.build(['area.xx', '--debug']), SILENT_SUCCESS)
  const commands = [
    'break area.xx:5',
    'run',
    'print product',
    'print *corner',
    'print total',
    'backtrace',
    'next',
    'print product',
  ]
  const { stdout, stderr } = space.run('gdb', ['-batch', '-nx', ...commands.flatMap((text) => ['-ex', text]), 'area'])
  t.match(stdout, /Breakpoint 1, .*measure \(corner=0x\w+, scale=2\) at .*area.xx:5\n5\s+product \*= scale\n/)
  t.match(stdout, '$1 = 12\n$2 = {x = 3, y = 4}\n$3 = 5\n')
  t.match(stdout, /#1 .* at .*area.xx:8\n/)
  t.match(stdout, /\n6\s+return product \+ total\n\$4 = 24\n/)
  t.notMatch(stdout + stderr, /\?\? \(\)|Backtrace stopped/)
})

t.test('--sanitize sees each block: C code that keeps a freed string is caught', needing('g++'), async (t) => {
  const space = workspace({
    'main.xx': 'extern void keep(string text)\nextern int peek()\nkeep("abc")\nprint(peek())',
    'keep.c':
      'static const char* kept;\nvoid keep(const char* text) { kept = text; }\nint peek(void) { return *kept; }',
  })
  t.same(space.build(['main.xx', '--sanitize', '--link', 'keep.c']), SILENT_SUCCESS)
  t.match(space.run('./main').stderr, /AddressSanitizer: heap-use-after-free/)
})
