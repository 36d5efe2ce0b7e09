import t from 'tap'
import { needing } from '../support/tools.js'
import { assertMarkers, fixtures, SILENT_SUCCESS, workspace } from './support.js'

const space = workspace(fixtures('survey.xx', 'shapes.xx', 'host.c'))

t.test("--emit-cpp needs no compiler, and keeps the program's names", async (t) => {
  t.same(space.build(['survey.xx', '--emit-cpp', 'out'], { PATH: '' }), SILENT_SUCCESS)
  const source = space.read('out/survey.cpp')
  t.match(source, /struct Link \{\n {2}xx::Byte tag;\n {2}i64 weight;/)
  t.match(source, /int depthOf\(int levels, int salt\) \{/)
  t.match(source, /return a \* b \+ c;/)
  t.match(source, /^#line \d+ "survey.xx"$/m)
})

function cmake(t, source, folder, settings) {
  t.match(space.run('cmake', ['-S', source, '-B', folder, ...settings]), { status: 0, stderr: /^$/ })
  t.match(space.run('cmake', ['--build', folder]), { status: 0, stderr: /^$/ })
}

t.test('CMake builds the project with clang++, with no warning', needing('cmake', 'make', 'clang++'), async (t) => {
  cmake(t, 'out', 'clang', ['-DCMAKE_CXX_COMPILER=clang++', '-DCMAKE_CXX_FLAGS=-Werror'])
  assertMarkers(t, 'survey.xx', space.run('clang/survey'))
})

t.test('g++ builds the one file with no warning, on POSIX alone', needing('g++'), async (t) => {
  const flags = ['-std=c++17', '-O2', '-march=native', '-Wall', '-Wextra', '-Werror', '-DXX_PORTABLE', '-pthread']
  t.same(space.run('g++', [...flags, 'out/survey.cpp', '-o', 'portable']), SILENT_SUCCESS)
  assertMarkers(t, 'survey.xx', space.run('./portable'))
})

t.test("a library's project can be part of another", needing('cmake', 'make', 'gcc', 'g++'), async (t) => {
  t.same(space.build(['shapes.xx', '--lib', '--emit-cpp', 'shapes']), SILENT_SUCCESS)
  space.write(
    'CMakeLists.txt',
    `cmake_minimum_required(VERSION 3.13)
project(host C CXX)
add_subdirectory(shapes)
add_executable(host host.c)
target_link_libraries(host shapes)
`,
  )
  cmake(t, '.', 'whole', ['-DCMAKE_CXX_COMPILER=g++', '-DCMAKE_CXX_FLAGS=-Werror'])
  t.match(space.run('whole/host'), { status: 0, stdout: /^0 \[\]\n10 HELLO/ })
})

t.test('it writes over its own files only', async (t) => {
  const space = workspace({ 'a.xx': 'print(1)', 'a.cpp': 'int main() {}\n' })
  t.match(space.build(['a.xx', '--emit-cpp', '.']), { status: 64, stderr: /a\.cpp: it is a source file/ })
  t.same(space.names(), ['a.cpp', 'a.xx'])
  t.same(space.build(['a.xx', '--emit-cpp', 'out']), SILENT_SUCCESS)
  space.write('a.xx', 'print("changed")')
  t.same(space.build(['a.xx', '--emit-cpp', 'out']), SILENT_SUCCESS)
  t.match(space.read('out/a.cpp'), '"changed')
})
