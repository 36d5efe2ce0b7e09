import fs from 'node:fs'
import t from 'tap'
import { needing } from '../support/tools.js'
import { printed, SILENT_SUCCESS, workspace } from './support.js'

const EXECUTABLE = 0o755

t.test('only a change leads to a new build', needing('g++'), async (t) => {
  const space = workspace({ 'a.xx': 'import "b.xx"\nprint(word)', 'b.xx': 'const word := "one"', runs: '' })
  space.write('counting c++', '#!/bin/sh\nprintf . >> runs\nexec g++ "$@" -O0\n', EXECUTABLE)
  const assertRuns = (words, runs, title) => {
    t.same(space.build(['a.xx', ...words], { CXX: './counting c++' }), SILENT_SUCCESS)
    t.equal(space.read('runs').length, runs, title)
  }
  assertRuns([], 1, 'CXX names the compiler')
  const { mtimeMs } = fs.statSync(space.pathOf('a'))
  assertRuns([], 1, 'nothing has changed')
  t.equal(fs.statSync(space.pathOf('a')).mtimeMs, mtimeMs)
  space.write('b.xx', 'const word := "two"')
  assertRuns([], 2, 'an import has changed')
  fs.appendFileSync(space.pathOf('a'), 'damage')
  assertRuns([], 3, 'the binary has changed')
  assertRuns(['--debug'], 4, 'an option has changed')
  t.same(space.run('./a'), printed('two\n'))
})

t.test('with no working compiler it says what to install, and keeps the old output', async (t) => {
  const space = workspace({ 'a.xx': 'print(1)', a: 'old' })
  space.write('broken', '#!/bin/sh\nwhile [ "$1" != -o ]; do shift; done\necho half > "$2"\nexit 1\n', EXECUTABLE)
  const advice = /install g\+\+ or clang\+\+/
  t.match(space.build(['a.xx'], { PATH: '' }), { status: 69, stderr: advice })
  t.match(space.build(['a.xx'], { CXX: 'absent++' }), { status: 69, stderr: /'absent\+\+', which CXX names/ })
  t.match(space.build(['a.xx', '--cxx', './broken'], { CXX: 'g++' }), {
    status: 69,
    stderr: /'.\/broken' does not work/,
  })
  t.same(space.names(), ['a', 'a.xx', 'broken'])
  t.equal(space.read('a'), 'old')
})

t.test('no source is written over, under any name', async (t) => {
  const files = { 'a.xx': 'import "b.xx"', 'b.xx': '', 'c.c': 'int c;\n', 'mine.cpp': 'int main() {}\n' }
  const space = workspace(files)
  fs.linkSync(space.pathOf('b.xx'), space.pathOf('hard'))
  fs.symlinkSync('a.xx', space.pathOf('soft'))
  for (const output of ['a.xx', 'hard', 'soft', 'c.c', 'mine.cpp']) {
    t.match(space.build(['a.xx', '--link', 'c.c', '-o', output]), { status: 64, stderr: /source file/ }, output)
  }
  for (const [name, text] of Object.entries(files)) t.equal(space.read(name), text)
})
