// Windows, under wine. The tests share one wine server, so they share this file.
import fs from 'node:fs'
import t from 'tap'
import { startWine, WINDOWS } from '../support/emulators.js'
import { assertPrograms, compilingPrograms } from '../support/programs.js'
import { needing } from '../support/tools.js'
import { assertCallsC, C_FILES } from './c-programs.js'
import { assertMarkers, fixtures, printed, SILENT_SUCCESS, workspace } from './support.js'
import { assertActsAsVm } from './system.js'

const TOOLS = needing(`${WINDOWS}-g++`, 'wine')
if (!TOOLS.skip) t.teardown(startWine())

const space = workspace(fixtures('survey.xx', 'greedy.xx', 'shapes.xx', 'host.c', 'system.xx', ...C_FILES))
const wine = (words, options) => space.run('wine', words, options)

t.test('an .exe needs only the system, even if CXX names the compiler of this machine', { ...TOOLS }, async (t) => {
  t.same(space.build(['survey.xx', '--target', WINDOWS], { CXX: 'g++' }), SILENT_SUCCESS)
  const imports = space.run(`${WINDOWS}-objdump`, ['-p', 'survey.exe']).stdout.match(/(?<=DLL Name: )\S+/g)
  t.same(imports.sort(), ['KERNEL32.dll', 'msvcrt.dll'])
  assertMarkers(t, 'survey.xx', wine(['survey.exe']))
  const { mtimeMs } = fs.statSync(space.pathOf('survey.exe'))
  t.same(space.build(['survey.xx', '--target', WINDOWS]), SILENT_SUCCESS)
  t.equal(fs.statSync(space.pathOf('survey.exe')).mtimeMs, mtimeMs, 'it is not built again')
})

t.test('MinGW as the compiler makes an .exe, in which running out is an error', { ...TOOLS }, async (t) => {
  t.same(space.build(['greedy.xx', '--cxx', `${WINDOWS}-g++`]), SILENT_SUCCESS)
  for (const [what, line] of Object.entries({ calls: 9, frames: 16, array: 32 })) {
    const stderr = `greedy.xx:${line}: runtime error: ${line < 20 ? 'stack overflow' : 'out of memory'}`
    t.match(wine(['greedy.exe', what]), { status: 70, stdout: 'before\n', stderr }, what)
  }
  t.same(space.run('bash', ['-c', 'set -o pipefail; wine greedy.exe output | head -1']), printed('before\n'))
})

t.test('arguments, paths, bytes, processes and errors are as on the VM', { ...TOOLS }, async (t) => {
  t.same(space.build(['system.xx', '--target', WINDOWS, '--emit-cpp', 'out', '-o', 'system.exe']), SILENT_SUCCESS)
  t.same(space.run(`${WINDOWS}-g++`, ['-Wall', '-Wextra', '-fsyntax-only', 'out/system.cpp']), SILENT_SUCCESS)
  assertActsAsVm(t, space, ['wine', 'system.exe'], `Z:${space.pathOf('system.exe')}`)
})

t.test('C code prints in order and with the same line ends, and may be a DLL', { ...TOOLS }, async (t) => {
  space.write('calls.xx', 'extern int puts(string text)\nextern int seven()\nprint("a")\nputs("b")\nprint(seven())')
  space.write('seven.c', 'int seven(void) { return 7; }')
  t.same(space.run(`${WINDOWS}-gcc`, ['-shared', 'seven.c', '-o', 'seven.dll']), SILENT_SUCCESS)
  t.same(space.build(['calls.xx', '--target', WINDOWS, '--link', 'seven.dll']), SILENT_SUCCESS)
  t.same(wine(['calls.exe']), printed('a\nb\n7\n'))
})

t.test('values and callbacks cross to C', { ...TOOLS }, async (t) => {
  for (const name of ['crossing', 'callbacks']) {
    t.same(space.build([`${name}.xx`, '--target', WINDOWS, '--link', 'crossing.c']), SILENT_SUCCESS)
  }
  assertCallsC(t, (name, words) => wine([`${name}.exe`, ...words]))
})

t.test('a C host gets results and errors from a library', { ...TOOLS }, async (t) => {
  t.same(space.build(['shapes.xx', '--target', WINDOWS, '--lib']), SILENT_SUCCESS)
  t.same(space.run(`${WINDOWS}-gcc`, ['host.c', 'libshapes.a', '-o', 'host.exe']), SILENT_SUCCESS)
  const { status, stdout } = wine(['host.exe'])
  t.equal(status, 0)
  t.match(
    stdout,
    /^0 \[\]\r\n10 HELLO, ZOË [^]*index out of range[^]*stack overflow[^]*status 3\]\r\n0 \[\]\r\n100\r\n$/,
  )
})

/** These start a POSIX shell. The test of the system above has their counterparts. */
const startsShell = ({ source }) => source.includes('"sh"')

t.test('the spec programs give the same answers', { ...TOOLS }, (t) =>
  assertPrograms(
    t,
    compilingPrograms().filter((test) => !startsShell(test)),
    ['native'],
    { target: WINDOWS },
  ),
)
