// When the hot tier comes in, and what it leaves alone.
import v8 from 'node:v8'
import t from 'tap'
import { procedureAt } from '../../build/bytecode/program.js'
import { COMMAND, execute } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { replacingModule } from './modules.js'
import { compile, run } from './run.js'

const counting = (limit) => `
  long total
  for i : 1 .. ${limit} { total += i % 7 }
  print(total)`

t.test('a short script compiles nothing, unless it is told to', async (t) => {
  const program = compile(counting(1400))
  t.match(run(program, { jit: 'auto' }), { output: '4200\n', modules: 0 })
  t.match(run(program, { jit: 'always' }), { output: '4200\n', modules: 1 })
})

t.test('a loop at the top level is taken over while it runs, and hands its variables back', async (t) => {
  const program = compile(counting(700_000))
  t.match(run(program, { jit: 'auto' }), { output: '2100000\n', modules: 1 })
  t.match(run(program, { jit: 'off' }), { output: '2100000\n', modules: 0 })
})

t.test('a procedure that first runs late is translated then', async (t) => {
  const program = compile(`
    #noinline int late(int i) { return i % 7 }
    long total
    for i : 1 .. 1_400_000 { if i > 700_000 { total += late(i) } }
    print(total)`)
  t.match(run(program, { jit: 'auto' }), { output: '2100000\n', modules: 2 })
})

/** The names of the procedures that the policy translated, and of those in which it translated a loop. */
function hotSpotsOf(source) {
  const program = compile(source)
  const { exports } = WebAssembly.Module
  const names = []
  const noting = (Module, bytes) => {
    const module = new Module(bytes)
    names.push(...exports(module).map(({ name }) => name))
    return module
  }
  replacingModule(noting, () => run(program, { jit: 'auto' }))
  const numbersAfter = (start) => names.flatMap((name) => name.match(`^${start}(\\d+)$`)?.[1] ?? []).map(Number)
  const nameOf = (procedure) => program.procedures[procedure].name
  return {
    whole: numbersAfter('').map(nameOf),
    looping: numbersAfter('loop ').map((entry) => nameOf(procedureAt(program, entry))),
  }
}

t.test('procedures that take turns are all translated whole', async (t) => {
  const names = ['first', 'second', 'third', 'fourth']
  const { whole } = hotSpotsOf(`
    ${names.map((name) => `#noinline void ${name}(int[]& a) { for i : 0 ..< a.size() { a[i] := (a[i] + i) & 1023 } }`).join('\n')}
    var items := int[](size: 1200)
    for round : 1 .. 2000 { ${names.map((name) => `${name}(items)`).join('; ')} }`)
  t.same(
    names.filter((name) => !whole.includes(name)),
    [],
  )
})

t.test('a loop that only calls translated code is translated too', async (t) => {
  const { looping } = hotSpotsOf(`
    #noinline int mix(int x) { for i : 1 .. 40 { x := (x * 31 + i) % 1009 }; return x }
    int x
    for round : 1 .. 100_000 { x := mix(mix(x)) }
    print(x)`)
  t.ok(looping.includes('the top level'))
})

t.test('a program that is known to be long is translated whole, in one module', async (t) => {
  t.match(run(compile(counting(1400)), { jit: 'auto', isLong: true }), { output: '4200\n', modules: 1 })
  t.match(run(compile(counting(1400)), { jit: 'off', isLong: true }), { output: '4200\n', modules: 0 })
})

t.test('the interpreter carries on where compiling is refused', async (t) => {
  const refuse = () => {
    throw new WebAssembly.CompileError('code generation is disallowed')
  }
  for (const jit of ['auto', 'always']) {
    t.equal(replacingModule(refuse, () => run(compile(counting(70_000)), { jit })).output, '210000\n')
  }
})

t.test("V8's flags are as the host had them", async (t) => {
  for (const flag of ['--wasm-lazy-compilation', '--no-wasm-lazy-compilation']) {
    v8.setFlagsFromString(flag)
    const tag = v8.cachedDataVersionTag()
    t.equal(run(compile(counting(70_000)), { jit: 'auto' }).modules, 1)
    t.equal(v8.cachedDataVersionTag(), tag)
  }
})

t.test('what a foreign procedure throws is not taken for a trap', async (t) => {
  const program = compile('extern void visit(int i)\nvisit(1)')
  for (const error of [new RangeError('mine'), new WebAssembly.RuntimeError('mine')]) {
    const visit = () => {
      throw error
    }
    t.throws(() => run(program, { jit: 'always', foreigns: { visit } }), error)
  }
})

t.test('the command', async (t) => {
  const cwd = scratchFolder({ 'count.xx': counting(70_000) })
  const withNode = (flag) => execute(process.execPath, [flag, COMMAND, 'run', 'count.xx'], { cwd })
  t.equal(withNode('--jitless').stdout, '210000\n', 'runs with no WebAssembly')
  t.equal(withNode('--disallow-code-generation-from-strings').stdout, '210000\n', 'and with no code made from text')
  t.match(withNode('--trace-wasm-compilation-times').stdout, /TurboFan.* bodysize \d{3}/, 'gets its loop optimised')
})

/** Gives a way to run the command with a cache. It says on standard error when it compiles a module. */
function commandWithCache(files) {
  const cwd = scratchFolder({
    ...files,
    'watch.cjs': `const { Module } = WebAssembly
      WebAssembly.Module = function (bytes) { process._rawDebug('compiled'); return new Module(bytes) }`,
  })
  const env = { XDG_CACHE_HOME: cwd, XXVM_NO_CACHE: '' }
  return (flags, ...words) =>
    execute(process.execPath, [...flags, '-r', './watch.cjs', COMMAND, 'run', ...words], { cwd, env })
}

t.test("the command's next run starts from this one's machine code", async (t) => {
  const runWith = commandWithCache({
    'count.xx': `void main(int limit) {${counting('limit')}\n print(100 / (limit - 7)) }`,
  })
  const results = { stdout: '2100000\n0\n', status: 0 }
  t.match(runWith([], 'count.xx', '700000'), { ...results, stderr: /compiled/ })
  t.has(runWith([], 'count.xx', '700000'), { ...results, stderr: '' })
  t.match(
    runWith([], 'count.xx', '7'),
    { stdout: '21\n', stderr: /^count.xx:5: .*division by zero/ },
    'with any arguments',
  )
  t.match(runWith([], '--max-steps=1000', 'count.xx', '700000').stderr, /step limit/, 'but not under other limits')
  t.match(runWith([], 'count.xx', '700000'), results)
  t.match(runWith(['--no-wasm-loop-unrolling'], 'count.xx', '700000'), { ...results, stderr: /compiled/ }, 'or flags')
})

t.test('a trial that was slow is translated next time, and can still give way to the optimised program', async (t) => {
  const runWith = commandWithCache({
    'nap.xx': `void main(int limit) { print("start"); System.sleep(0.03)${counting('limit')} }`,
  })
  t.has(runWith([], 'nap.xx', '7'), { stdout: 'start\n21\n', stderr: '' })
  t.has(runWith([], 'nap.xx', '7'), { stdout: 'start\n21\n', stderr: 'compiled\n' })
  t.has(runWith([], 'nap.xx', '14'), { stdout: 'start\n42\n', stderr: '' })
  t.has(runWith([], 'nap.xx', '7000000'), { stdout: 'start\n21000000\n', stderr: 'compiled\n' })
})
