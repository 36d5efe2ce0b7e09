import t from 'tap'
import { needing } from '../support/tools.js'
import { assertMarkers, fixtures, SILENT_SUCCESS, workspace } from './support.js'

t.test('names and strings stay text', needing('g++', 'clang++'), async (t) => {
  const space = workspace(fixtures('hostile.xx'))
  t.same(space.build(['hostile.xx', '--debug', '--emit-cpp', 'out', '-o', 'hostile']), SILENT_SUCCESS)
  assertMarkers(t, 'hostile.xx', space.run('./hostile'))
  t.same(space.run('clang++', ['-std=gnu++17', '-Wall', '-Wextra', '-fsyntax-only', 'out/hostile.cpp']), SILENT_SUCCESS)
})

t.test('file names stay text', needing('g++'), async (t) => {
  const source = '-a "b" $(touch c) `d` ; é %s ??- *\\\n#error\\.xx'
  const output = '@-o $HOME;\n"out"'
  const space = workspace({ [source]: 'int zero\nprint(1 / zero)', 'a b/x': '' })
  const words = ['--debug', '--emit-cpp', '$(out)', '-o', output, '--', source]
  t.same(space.build(words, { TMPDIR: space.pathOf('a b') }), SILENT_SUCCESS)
  t.same(space.run(`./${output}`), {
    status: 70,
    stdout: '',
    stderr: `${source}:2: runtime error: division by zero: the divisor is 0\n`,
  })
  t.same(space.names(), ['$(out)', source, output, 'a b'])
})
