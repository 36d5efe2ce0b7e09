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
  const hotSpots = { procedures: [], loops: [] }
  const { output } = run(program, { jit: 'auto', hotSpots })
  const whole = hotSpots.procedures.map((index) => program.procedures[index].name)
  const looping = hotSpots.loops.map(({ entry }) => program.procedures[procedureAt(program, entry)].name)
  return { program, hotSpots, output, whole, looping }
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

t.test('a loop that only calls translated code is translated too, and a later run needs one module', async (t) => {
  const { program, hotSpots, output, looping } = hotSpotsOf(`
    #noinline int mix(int x) { for i : 1 .. 40 { x := (x * 31 + i) % 1009 }; return x }
    int x
    for round : 1 .. 100_000 { x := mix(mix(x)) }
    print(x)`)
  t.ok(looping.includes('the top level'))
  t.match(run(program, { jit: 'auto', hotSpots }), { output, modules: 1 })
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
  const { stdout } = withNode('--trace-wasm-compilation-times')
  t.match(stdout, /TurboFan/, 'gets optimised code')
  t.notMatch(stdout, /Liftoff/, 'and no baseline code')
})
