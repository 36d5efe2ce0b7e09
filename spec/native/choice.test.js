// Choosing a target and its compiler, which needs no cross compiler.
import t from 'tap'
import { findExecutable } from '../../build/toolchain/executables.js'
import { chooseTarget, machineOf } from '../../build/toolchain/target.js'
import { needing } from '../support/tools.js'
import { workspace } from './support.js'

const space = workspace({ 'a.xx': 'print(1)' })

t.test('a triple has one processor and one system, however it is spelt', async (t) => {
  const spellings = {
    'x86_64 linux': ['x86_64-linux-gnu', 'x86_64-pc-linux-gnu', 'amd64-unknown-linux-musl'],
    'x86_64 windows': ['x86_64-w64-mingw32', 'x86_64-w64-windows-gnu'],
    'x86 windows': ['i686-w64-mingw32'],
    'aarch64 macos': ['arm64-apple-darwin23.1.0', 'aarch64-apple-macos'],
    'aarch64 android': ['aarch64-linux-android21'],
    'arm linux': ['arm-linux-gnueabihf', 'armv7-none-linux-gnueabi'],
    'arm none': ['arm-none-eabi', 'arm-none-unknown-eabi', 'thumbv7em-none-eabihf'],
    'riscv64 none': ['riscv64-unknown-elf'],
    'x86_64 freebsd': ['x86_64-unknown-freebsd14.0'],
  }
  for (const [wanted, triples] of Object.entries(spellings)) {
    for (const triple of triples) t.equal(Object.values(machineOf(triple)).join(' '), wanted, triple)
  }
})

t.test('a cross compiler is known by its name', async (t) => {
  const systemOf = (cxx) => chooseTarget({ cxx }).system
  t.equal(systemOf('ccache /opt/my-tools/bin/x86_64-w64-mingw32-g++-posix'), 'windows')
  t.equal(systemOf('C:\\arm\\bin\\arm-none-eabi-g++.exe -mcpu=cortex-m4'), 'none')
  t.equal(systemOf('clang++ --target=arm64-apple-macos'), 'macos')
  t.equal(systemOf('my-own-g++'), systemOf('g++'))
})

t.test("the host's compiler is not taken for another system's", needing('g++'), async (t) => {
  for (const target of ['vax-linux-gnu', `${process.arch}-w64-mingw32`, `${process.arch}-apple-darwin`]) {
    const refusal = { status: 69, stderr: `'g++' does not build for ${target}` }
    t.match(space.build(['a.xx', '--target', target, '--cxx', 'g++']), refusal)
  }
  t.same(space.names(), ['a.xx'])
})

t.test('the advice names packages that exist, or none', async (t) => {
  const advice = {
    'x86_64-pc-windows-gnu': 'apt install g++-mingw-w64-x86-64)',
    'arm-none-eabi': 'apt install gcc-arm-none-eabi libnewlib-arm-none-eabi)',
    'aarch64-unknown-linux-gnu': 'apt install g++-aarch64-linux-gnu)',
    'vax-linux-gnu': 'put a cross compiler on the PATH as vax-linux-gnu-g++',
  }
  for (const [target, stderr] of Object.entries(advice)) {
    const words = target === 'arm-none-eabi' ? ['--board', 'mps2-an385'] : []
    t.match(space.build(['a.xx', '--target', target, ...words], { PATH: '' }), { status: 69, stderr }, target)
  }
})

t.test('options that do not go together are refused', async (t) => {
  const refused = (words, stderr) => t.match(space.build(['a.xx', ...words]), { status: 64, stderr }, words.join(' '))
  refused(['--target', '../x; y'], /not a target triple/)
  refused(['--board', 'constructor'], /no board 'constructor'; xxvm knows mps2-an385\nhelp: .*--lib/)
  refused(['--board', 'mps2-an385', '--target', 'aarch64-linux-gnu'], /needs --target arm-none-eabi/)
  refused(['--target', 'arm-none-eabi'], /needs a board\nhelp: .*--board mps2-an385/)
  refused(['--board', 'mps2-an385', '--sanitize'], /no sanitizers for arm-none-eabi/)
  t.same(space.names(), ['a.xx'])
})

t.test('a board refuses the lines that need files or processes, and only those', async (t) => {
  const space = workspace({
    'log.xx': 'void log(string text) {\n    File.append("log", text)\n}\nvoid unused() { File.remove("log") }',
    'a.xx': `import "log.xx"
print(System.env("HOME"), System.arguments(), Console.readAll())
for i : 1 .. 3 { log("\\(i)") }
proc<int()> count := () => File.list().size()
print(count())
print(File.exists("a"))
`,
  })
  const lines = [
    "a.xx:4: 'File.list' needs files",
    "a.xx:6: 'File.exists' needs files",
    "log.xx:2: 'File.append' needs files",
  ]
  for (const words of [[], ['--debug'], ['--emit-cpp', 'out']]) {
    const { status, stderr } = space.build(['a.xx', '--board', 'mps2-an385', ...words])
    t.same([status, stderr.replace(/^xxvm: error: |\nhelp: .*\n$/g, '')], [65, lines.join('\n')], words.join(' '))
  }
  t.same(space.names(), ['a.xx', 'log.xx'])
})

t.test('on a Windows host, a program is found by PATHEXT, and a script is passed over', async (t) => {
  const files = [
    'C:\\shims\\g++.cmd',
    'C:\\shims\\g++',
    'C:\\Program Files\\mingw\\g++.exe',
    'D:\\both\\ar.exe',
    'D:\\both\\ar.com',
  ]
  const find = (name, PATHEXT) =>
    findExecutable(name, {
      isWindows: true,
      variables: { PATH: 'C:\\shims;"C:\\Program Files\\mingw";;D:\\both', PATHEXT },
      isExecutable: (file) => files.includes(file),
    })
  t.equal(find('g++', '.CMD;.EXE'), files[2])
  t.equal(find('g++.exe'), files[2])
  t.equal(find('C:\\Program Files\\mingw\\g++'), files[2])
  t.equal(find('C:/Program Files/mingw/g++'), files[2])
  t.same([find('ar'), find('ar', '.EXE;.COM')], [files[4], files[3]])
  t.same([find('g++.cmd'), find('clang++')], [undefined, undefined])
})
