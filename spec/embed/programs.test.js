import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { BytecodeError, check, checkFile, compile, CompileError, compileFile, load, XieXieError } from 'xxvm'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const TWICE = 'int twice(int n, named int plus := 0) { return 2 * n + plus }\nprint(twice(21))\n'
const folder = scratchFolder({ 'main.xx': 'import "parts/twice.xx"\n', 'parts/twice.xx': TWICE })

function outputOf(program, options) {
  let output = ''
  program.run({ ...options, stdout: (text) => (output += text) })
  return output
}

t.test('diagnostics are data', async (t) => {
  const source = 'print("😀", absent)\nint n := "text"\n'
  const diagnostics = check(source, { path: 'two.xx' })
  t.match(diagnostics, [
    { severity: 'error', path: 'two.xx', line: 1, column: 13, endLine: 1, endColumn: 19, message: /absent/ },
    { severity: 'error', line: 2, text: /^two\.xx:2:10: error: / },
  ])
  t.strictSame(JSON.parse(JSON.stringify(diagnostics)), diagnostics)
  t.throws(() => compile(source), CompileError)
  t.throws(() => compile(source, { path: 'two.xx' }), { diagnostics, message: /^two\.xx:1:/ })
  t.match(compile('void f(#formerly(a) int b) {}\nf(a: 1)').warnings, [{ severity: 'warning', line: 2 }])
  t.throws(() => compile(undefined), TypeError)
})

t.test('imports come from the host, or from the disk for a file', async (t) => {
  const source = 'import "parts/twice.xx"'
  t.equal(outputOf(compile(source, { imports: { './parts/twice.xx': TWICE } })), '42\n')
  const imports = (name) => (name === path.join('game', 'parts', 'twice.xx') ? Buffer.from(TWICE) : undefined)
  t.equal(outputOf(compile(source, { path: 'game/main.xx', imports })), '42\n')
  t.match(
    check(source, { path: path.join(folder, 'main.xx') }),
    [{ message: /cannot import/ }],
    'text never reads the disk',
  )
  t.equal(outputOf(compileFile(path.join(folder, 'main.xx'))), '42\n')
  t.same(checkFile(path.join(folder, 'main.xx')), [])
  t.throws(() => compileFile(path.join(folder, 'absent.xx')), { code: 'ENOENT' })
})

t.test('bytecode is saved and loaded', async (t) => {
  const program = compile(TWICE)
  const bytes = program.save()
  const loaded = load(bytes)
  t.strictSame(loaded.procedures, program.procedures)
  t.equal(xxvm(['run', '-'], { input: bytes }).stdout, '42\n', 'the command runs it')
  t.throws(() => load(bytes.subarray(0, -1)), BytecodeError)
  bytes.fill(0)
  t.equal(loaded.instantiate({ stdout() {} }).call('twice', [4], { plus: 1 }), 9)
  t.equal(outputOf(load(program.save())), '42\n', 'the saved bytes were a copy')
})

t.test("the command's bytecode can be called if it has exports", async (t) => {
  const compiled = (...flags) => {
    xxvm(['compile', ...flags, 'parts/twice.xx'], { cwd: folder })
    return load(fs.readFileSync(path.join(folder, 'twice.xxb')))
  }
  const plain = compiled()
  t.equal(outputOf(plain), '42\n')
  t.throws(
    () => plain.instantiate(),
    new XieXieError("this bytecode can only be run; to call it, use 'xxvm compile --exports'"),
  )
  t.equal(
    compiled('--exports')
      .instantiate({ stdout() {} })
      .call('twice', [4]),
    8,
  )
})

t.test("a script uses the host's streams", async (t) => {
  const echo = compile('foreach line : Console.lines() { print("<\\(line)>") }\nConsole.error("done")')
  const pieces = ['on', '', Buffer.from('e\nt\xc3', 'latin1'), Buffer.from('\xa9', 'latin1')]
  const errors = []
  const stderr = { write: (bytes) => errors.push(bytes) }
  t.equal(outputOf(echo, { stdin: () => pieces.shift(), stderr }), '<one>\n<té>\n')
  t.equal(outputOf(echo, { stderr }), '', 'its input is empty unless the host gives one')
  t.equal(Buffer.concat(errors).toString(), 'done\ndone\n')
  t.equal(outputOf(compile('for i : 1 .. 50000 { Console.write("谢") }')), '谢'.repeat(50_000), 'no character is split')
})

t.test('run() gives the exit status', async (t) => {
  const program = compile(
    'int main(int status, named bool early := false) {\nif early { System.exit(status + 1) }\nreturn status\n}',
  )
  const statusOf = (...args) => program.run({ args, stderr() {} })
  t.same([statusOf('3'), statusOf('3', '--early'), statusOf('three')], [3, 4, 64])
})

t.test('wrong options are refused', async (t) => {
  const program = compile('')
  for (const options of [{ maxSteps: -1 }, { maxMemory: '1M' }, { jit: true }])
    t.throws(() => program.run(options), RangeError)
  for (const options of [{ stdout: 1 }, { stdin: 1 }, { args: 'a' }, { files: '.' }])
    t.throws(() => program.run(options), TypeError)
})
