import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, ROOT, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'

const DRAW = 'void draw(int x, int y := 0, named int width) { print(x, y, width) }\n'
const FILES = {
  'draw.xx': `${DRAW}draw(3, width: 10)\n`,
  'wrong/label.xx': `${DRAW}draw(3, widht: 10)\n`,
  'wrong/importer.xx': 'import "label.xx"\n',
  'wrong/node_modules/ignored.xx': 'print(absent)\n',
  'warned.xx': 'void grow(#formerly(sz) int size) {}\ngrow(sz: 1)\n',
}
const silent = { status: 0, stdout: '', stderr: '' }

t.test('help and version', async (t) => {
  const { status, stdout } = xxvm(['--help'])
  t.equal(status, 0)
  for (const command of ['run', 'check', 'compile', 'dis', 'build', 'profile', 'fmt', 'lsp', 'dap']) {
    t.match(stdout, new RegExp(`^  ${command} `, 'm'), command)
  }
  t.match(xxvm(['run', '--help']), { status: 0, stdout: /--max-steps <count>/ })
  t.match(xxvm(['help', 'build']), { status: 0, stdout: /--emit-cpp <dir>/ })
  t.equal(xxvm(['--version']).stdout, `${JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'))).version}\n`)
  t.match(xxvm([]), { status: 64, stdout: /^$/, stderr: /^Usage: xxvm/ })
  t.match(xxvm(['chek', 'a.xx']), { status: 64, stderr: /unknown command 'chek'.*\n.*check/ })
})

t.test('check', async (t) => {
  const cwd = scratchFolder(FILES)
  t.same(xxvm(['check', 'draw.xx'], { cwd }), silent, 'runs nothing')
  t.match(xxvm(['check', 'warned.xx'], { cwd }), { status: 0, stderr: /^warned\.xx:2:6: warning: / })

  const folder = xxvm(['check', 'wrong'], { cwd })
  t.equal(folder.status, 65)
  t.same(folder.stderr.match(/^.*: error: /gm), ['wrong/label.xx:2:9: error: '], 'an imported mistake is told once')

  const absent = xxvm(['check', 'absent.xx', 'wrong/label.xx'], { cwd })
  t.match(absent, { status: 66, stderr: /cannot read absent\.xx[^]*widht/ }, 'goes on after a missing file')
  t.match(xxvm(['check', '.'], { cwd: scratchFolder() }), { status: 66, stderr: /no \.xx files/ })
})

t.test('check --json', async (t) => {
  const cwd = scratchFolder(FILES)
  t.same(xxvm(['check', '--json', 'draw.xx'], { cwd }), { ...silent, stdout: '[]\n' })

  const { status, stdout, stderr } = xxvm(['check', '--json', 'wrong/label.xx', 'warned.xx'], { cwd })
  const [error, warning, ...others] = JSON.parse(stdout)
  const place = { path: 'wrong/label.xx', line: 2, column: 9, endLine: 2, endColumn: 14 }
  t.same([status, stderr, others], [65, '', []])
  t.match(error, {
    severity: 'error',
    message: /'widht'/,
    path: place.path,
    line: 2,
    column: 9,
    text: /^wrong\/label\.xx:2:9: error: /,
  })
  t.same(error.help[0].fix, { ...place, replacement: 'width' })
  t.match(warning, { severity: 'warning', path: 'warned.xx', line: 2 })
})

t.test('compile makes a file that runs without the source', async (t) => {
  const cwd = scratchFolder(FILES)
  t.same(xxvm(['compile', 'draw.xx'], { cwd }), silent)
  fs.rmSync(path.join(cwd, 'draw.xx'))
  const bytes = fs.readFileSync(path.join(cwd, 'draw.xxb'))
  t.same(xxvm(['run', 'draw.xxb'], { cwd }), { ...silent, stdout: '3 0 10\n' })
  t.same(xxvm(['run', '-'], { input: bytes }), { ...silent, stdout: '3 0 10\n' }, 'also from standard input')
  t.match(xxvm(['check', 'draw.xxb'], { cwd }), { status: 64, stderr: /draw\.xxb is bytecode/ })

  for (const [name, damaged] of Object.entries({ cut: bytes.subarray(0, -9), empty: '', text: 'print(1)' })) {
    fs.writeFileSync(path.join(cwd, `${name}.xxb`), damaged)
    const stderr = new RegExp(`^xxvm: error: ${name}\\.xxb: .+\n$`)
    t.match(xxvm(['run', `${name}.xxb`], { cwd }), { status: 65, stderr }, name)
  }
  t.match(xxvm(['dis', 'cut.xxb'], { cwd }), { status: 65, stderr: /cut\.xxb/ })
})

t.test('dis shows the map of each call', async (t) => {
  const cwd = scratchFolder(FILES)
  const map = /#1 → slot 0, width → slot 2, y ← default/
  xxvm(['compile', 'draw.xx'], { cwd })
  for (const words of [['draw.xx'], ['--no-optimize', 'draw.xx'], ['draw.xxb']]) {
    t.match(xxvm(['dis', ...words], { cwd }), { status: 0, stdout: map }, words.join(' '))
  }
  t.match(xxvm(['dis', '--ir', '--no-optimize', 'draw.xx'], { cwd }), { status: 0, stdout: /\bdraw\b/ })
})

t.test('build makes a binary named after the source', needing('g++'), async (t) => {
  const cwd = scratchFolder(FILES)
  t.match(xxvm(['build', 'draw.xx'], { cwd }), { status: 0 })
  t.same(execute(path.join(cwd, 'draw'), []), { ...silent, stdout: '3 0 10\n' })
})

t.test('build without a compiler', async (t) => {
  const options = { cwd: scratchFolder(FILES), env: { PATH: scratchFolder(), CXX: undefined } }
  t.match(xxvm(['build', 'draw.xx'], options), { status: 69, stderr: /install/i })
  t.equal(xxvm(['build', 'wrong/label.xx'], options).status, 65, 'a mistake in the program comes first')
  t.equal(xxvm(['build', 'draw.xx', '--emit-cpp', 'project'], options).status, 0)
  t.ok(fs.existsSync(path.join(options.cwd, 'project/CMakeLists.txt')))
})
