// Bare metal, under QEMU. BOARD_PROGRAMS=all runs every spec program that a board can, and not only a sample.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { refuseSystemNeeds } from '../../build/compiler/backends/cpp/system-needs.js'
import { compileToIr } from '../../build/compiler/pipeline.js'
import { ROOT } from '../support/command.js'
import { BOARD, commandFor } from '../support/emulators.js'
import { compilingPrograms, runPrograms } from '../support/programs.js'
import { needing } from '../support/tools.js'
import { C_FILES } from './c-programs.js'
import { assertMarkers, fixtures, printed, SILENT_SUCCESS, workspace } from './support.js'

const TOOLS = needing('arm-none-eabi-g++', 'qemu-system-arm')
const FOR_BOARD = ['--target', 'arm-none-eabi', '--board', BOARD]

const space = workspace({
  ...fixtures('greedy.xx', 'sensor.xx', 'firmware.c', ...C_FILES),
  'hello.xx': 'print("Hello, world")',
})

const onBoard = (image, words, input = '') => space.run(...commandFor({ board: BOARD }, image, words), { input })

t.test(
  'a one-line program runs in 8 KiB of flash and 2 KiB of RAM, with its heap and stack',
  { ...TOOLS },
  async (t) => {
    space.write('sum.xx', 'print("six sevens: \\(6 * 7)")')
    space.write('root.xx', 'print(Math.sqrt(2), 1e-300)')
    for (const [name, stdout] of Object.entries({
      root: '1.4142135623730951 1e-300\n',
      hello: 'Hello, world\n',
      sum: 'six sevens: 42\n',
    })) {
      const cxx = 'arm-none-eabi-g++ -Wl,--defsym=xx_ram_size=2048'
      t.same(space.build([`${name}.xx`, ...FOR_BOARD, '--cxx', cxx]), SILENT_SUCCESS)
      t.same(onBoard(name), printed(stdout))
      const [text, data] = space
        .run('arm-none-eabi-size', [name])
        .stdout.match(/\b\d+\b/g)
        .map(Number)
      t.ok(text + data <= 8192, `${text + data} bytes of flash`)
    }
  },
)

t.test('running out is a named error, with its line and status', { ...TOOLS }, async (t) => {
  t.same(space.build(['greedy.xx', ...FOR_BOARD]), SILENT_SUCCESS)
  const lines = { calls: 9, tail: 11, frames: 16, releases: 6, objects: 28, text: 31, array: 32 }
  for (const [what, line] of Object.entries(lines)) {
    const stderr = `greedy.xx:${line}: runtime error: ${line < 20 ? 'stack overflow' : 'out of memory'}`
    t.match(onBoard('greedy', [what]), { status: 70, stdout: 'before\n', stderr }, what)
  }
  space.write(
    'vast.xx',
    'int[500_000] a, b, c\nint i := System.arguments().size()\na[i] := 1\nb[i] := 2\nc[i] := 3\nprint(a, b, c)',
  )
  t.match(space.build(['vast.xx', ...FOR_BOARD]), { status: 65, stderr: /does not fit in the board's RAM/ })
})

t.test('values and callbacks cross to C on a 32-bit processor', { ...TOOLS }, async (t) => {
  // The board's C library has no output and no heap of its own.
  space.write(
    'stubs.c',
    `#include <stddef.h>
static char arena[64] __attribute__((aligned(8)));
static int used;
void* malloc(size_t size) { return arena + (used += 8); }
void free(void* block) {}
int printf(const char* format, ...) { return 0; }
int puts(const char* text) { return 0; }
`,
  )
  for (const name of ['crossing', 'callbacks']) {
    t.same(space.build([`${name}.xx`, ...FOR_BOARD, '--link', 'crossing.c', '--link', 'stubs.c']), SILENT_SUCCESS)
  }
  assertMarkers(t, 'crossing.xx', onBoard('crossing'))
  t.match(onBoard('callbacks'), { status: 0, stdout: /^20 10 6 -1\n[^]*\n130.0\nat 1\nat 2\nno 2\nat 2\nname\n$/ })
  t.match(onBoard('callbacks', ['--ending', 'deep']), { status: 70, stderr: /runtime error: stack overflow/ })
})

t.test('the example drives the UART', { ...TOOLS }, async (t) => {
  const [main, registers] = ['uart.xx', 'registers.c'].map((name) => path.join(ROOT, 'examples/uart', name))
  t.same(space.build([main, ...FOR_BOARD, '--link', registers, '-o', 'uart']), SILENT_SUCCESS)
  // QEMU's shared console holds back what was typed before the UART was switched on, so the UART gets its own.
  const words = ['-M', BOARD, '-display', 'none', '-serial', 'stdio', '-semihosting', '-kernel', 'uart']
  t.same(space.run('qemu-system-arm', words, { input: 'xie xie\né\n\n' }), printed('ready\r\nXIE XIE\r\nÉ\r\n'))
})

t.test('a library needs only a heap, a stack limit and a way to write', { ...TOOLS }, async (t) => {
  t.same(space.build(['sensor.xx', '--target', 'arm-none-eabi', '--lib']), SILENT_SUCCESS)
  const wanted = space.run('arm-none-eabi-nm', ['--undefined-only', '--just-symbols', 'libsensor.a']).stdout
  t.same(
    wanted.split('\n').filter((name) => !/^(__aeabi_\w+|__clz\w+|__gnu_thumb1_\w+|mem\w+|strlen|)$/.test(name)),
    [],
  )

  const flags = ['-mcpu=cortex-m0', '-mthumb', '-Os', '-std=c99', '-Wall', '-Wextra', '-Werror', '-nostartfiles']
  const layout = '-Wl,--section-start=.vectors=0,-Ttext=0x100,-Tdata=0x20000000,--entry=0'
  t.same(
    space.run('arm-none-eabi-gcc', [...flags, layout, 'firmware.c', 'libsensor.a', '-o', 'firmware']),
    SILENT_SUCCESS,
  )
  const overflow = (line) => ['starting', `sensor.xx:${line}: runtime error: stack overflow: too many nested calls`]
  t.same(onBoard('firmware').stdout.split('\n'), [
    'out of memory: there is no room for the stack',
    ...['starting', 'ok', 'ok', 'ok', 'cellar: {20, 22}', 'ok'],
    'sensor.xx:21: runtime error: out of memory: the allocation failed',
    ...[24, 29, 38].flatMap(overflow),
    ...['starting', 'ok', 'attic: {}', 'the stack kept to its limit', ''],
  ])
})

t.test(
  'a project builds with no warning, as an image or for firmware to start',
  needing('cmake', 'make', 'arm-none-eabi-g++', 'gcc', 'g++'),
  async (t) => {
    const cmake = (folder) => {
      t.match(
        space.run('cmake', ['-S', folder, '-B', `${folder}/build`, '-DCMAKE_CXX_FLAGS=-Werror'], {
          env: { CXX: undefined },
        }),
        { status: 0, stderr: /^$/ },
      )
      t.match(space.run('cmake', ['--build', `${folder}/build`]), { status: 0, stderr: /^$/ })
    }
    t.same(space.build(['hello.xx', ...FOR_BOARD, '--emit-cpp', 'image']), SILENT_SUCCESS)
    cmake('image')
    t.same(onBoard('image/build/hello'), printed('Hello, world\n'))

    space.write('count.xx', 'int runs\nruns++\nprint(runs, System.arguments())\nSystem.exit(3)')
    t.same(space.build(['count.xx', '--target', 'arm-none-eabi', '--emit-cpp', 'part']), SILENT_SUCCESS)
    cmake('part')
    t.ok(fs.existsSync(space.pathOf('part/build/libcount.a')))

    // The code knows no processor, so this machine can be its board.
    space.write(
      'start.cpp',
      `#include <stdio.h>
#include "part/count.h"
int main(int, char** words) {
  static char heap[2000];
  xxvm_board board = {heap, sizeof heap, (char*)__builtin_frame_address(0) - 20000,
                      [](int, const char* bytes, size_t count) { fwrite(bytes, 1, count, stdout); }};
  int first = count_run(&board, words + 1);
  return first + count_run(&board, nullptr);
}
`,
    )
    t.same(space.run('g++', ['start.cpp', 'part/count.cpp', '-o', 'start']), SILENT_SUCCESS)
    t.same(space.run('./start', ['a']), { ...printed('1 {a}\n1 {}\n'), status: 6 })
  },
)

function suitsBoard({ name, folder, source, stdin }) {
  process.chdir(folder)
  try {
    refuseSystemNeeds(compileToIr({ path: name, contents: source }, 'native', { optimize: false }).output)
    // It has no input, no variables and no platform's name.
    return stdin === '' && !/System\.(env|platform)\b/.test(source)
  } catch (error) {
    if (error.kind === 'unsupported') return false
    throw error
  }
}

t.test('the spec programs give the same answers', { ...TOOLS }, async (t) => {
  const step = process.env.BOARD_PROGRAMS === 'all' ? 1 : 10
  const programs = compilingPrograms().filter((test, index) => index % step === 0 && suitsBoard(test))
  let tooLarge = 0
  const report = ({ test, fault }) => {
    if (/^exit 70, .*runtime error: (out of memory|stack overflow)/.test(fault)) tooLarge++
    else t.equal(fault, undefined, test.title)
  }
  await runPrograms(programs, ['native'], report, { board: BOARD, optimization: 's' })
  t.ok(tooLarge <= programs.length / 10, `${tooLarge} of ${programs.length} need more than the board's memory`)
})
