// The code that systems other than Linux get, run on Linux.
import t from 'tap'
import { needing } from '../support/tools.js'
import { fixtures, printed, SILENT_SUCCESS, workspace } from './support.js'
import { assertActsAsVm } from './system.js'

const space = workspace({
  ...fixtures('same-thread.c', 'system.xx'),
  'deep.xx': `extern bool isElsewhere()
int total
#export int count() { if isElsewhere() { total++ }; return total }
#export int descend(int levels) { return levels = 0 ? 0 : descend(levels - 1) + 1 }
`,
})

for (const cxx of ['clang++ -DXX_PORTABLE', 'g++ -DXX_PORTABLE -DXX_NO_ASSEMBLY']) {
  t.test(
    `with ${cxx}, a call into a library starts no thread, and has the large stack`,
    needing('gcc', 'g++', 'clang++'),
    async (t) => {
      t.same(space.build(['deep.xx', '--lib', '--cxx', cxx]), SILENT_SUCCESS)
      t.same(space.run('gcc', ['same-thread.c', 'libdeep.a', '-lm', '-pthread', '-o', 'host']), SILENT_SUCCESS)
      t.same(
        space.run('./host'),
        printed('0 1000000 deep.xx:4: runtime error: stack overflow: too many nested calls\n'),
      )
    },
  )
}

t.test('the switch of stacks assembles for macOS', needing('clang++'), async (t) => {
  t.same(space.build(['deep.xx', '--lib', '--emit-cpp', 'out']), SILENT_SUCCESS)
  const includes = ['runtime.h', 'posix/switch.h'].map((name) => `#include "out/xxvm-runtime/${name}"\n`).join('')
  space.write('switch.cpp', `#define XX_LIBRARY\n${includes}auto kept = xx::callOnStack;\n`)
  for (const target of ['arm64-apple-macos', 'x86_64-apple-macos']) {
    const words = [`--target=${target}`, '-std=c++17', '-O2', '-w', '-fno-exceptions', '-c', 'switch.cpp']
    t.same(space.run('clang++', words), SILENT_SUCCESS, target)
  }
})

t.test('files, processes and their errors are as on the VM', needing('g++'), async (t) => {
  t.same(space.build(['system.xx', '--cxx', 'g++ -DXX_PORTABLE', '--sanitize']), SILENT_SUCCESS)
  assertActsAsVm(t, space, ['./system'], space.pathOf('system'))
})
