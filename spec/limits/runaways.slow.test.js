// Programs that would never stop, or would take all memory, under the command's limits and on both tiers.
import t from 'tap'
import { compileToBytecode } from '../../build/compiler/pipeline.js'
import { COMMAND, execute, xxvm } from '../support/command.js'
import { runBytecode } from '../support/in-memory.js'
import { scratchFolder } from '../support/scratch.js'

const RUNAWAYS = [
  ['step limit', 'an empty loop', 'forever {}'],
  ['step limit', 'a counted loop', 'long n; for i : 0 .. long.max { n += i }; print(n)'],
  ['step limit', 'calls that branch', 'int f(int n) { return n = 0 ? 1 : f(n - 1) + f(n - 1) }; print(f(60))'],
  ['step limit', 'a loop that catches', 'forever { try { throw new Error() } catch Error e {} }'],
  ['step limit', 'a release that loops', 'class A { release { forever {} } }; A a'],
  ['out of memory', 'an array', 'long[] a; forever { a.append(1) }'],
  ['out of memory', 'a string', 'string s := "x"; forever { s += s }'],
  ['out of memory', 'a map', 'Map<int, int> m; for i : 0 .. int.max { m[i] := i }'],
  ['out of memory', 'a list', 'class N { N@ next }; N@ head; forever { head := new N(head) }'],
  ['out of memory', 'one huge request', 'print(double[](size: int.max).sum())'],
  ['stack overflow', 'recursion', 'int f(int n) { return f(n + 1) + f(n) }; print(f(0))'],
]
const LIMITS = { 'step limit': { maxSteps: 3e6 }, 'out of memory': { maxMemory: 16 << 20 } }

for (const [kind, name, source] of RUNAWAYS) {
  const { output } = compileToBytecode({ path: 'runaway.xx', contents: `print("begun"); ${source}` })
  for (const jit of ['off', 'auto', 'always']) {
    const expected = { status: 70, stdout: 'begun\n', stderr: `runaway.xx:1: runtime error: ${kind}` }
    t.match(runBytecode(output, { jit, ...LIMITS[kind] }), expected, `${name}, with --jit=${jit}`)
  }
}

t.test('the command takes both limits', async (t) => {
  const cwd = scratchFolder({ 'grow.xx': 'int[] a; forever { a.append(1) }' })
  t.match(xxvm(['run', '--max-steps=1000', 'grow.xx'], { cwd }), { status: 70, stderr: 'step limit' })
  t.match(xxvm(['run', '--max-memory=9000000', 'grow.xx'], { cwd }), { status: 70, stderr: 'out of memory' })
})

t.test(
  'a limit on address space is met with an error, not a signal',
  { skip: process.platform !== 'linux' },
  async (t) => {
    const cwd = scratchFolder({ 'grow.xx': 'ubyte[][] a\nforever { a.append(ubyte[](size: 1 << 27)) }' })
    const limited = execute(
      'sh',
      ['-c', 'ulimit -v 2000000 && exec "$@"', 'sh', process.execPath, COMMAND, 'run', 'grow.xx'],
      { cwd },
    )
    t.match(limited, { status: 70, stderr: 'grow.xx:2: runtime error: out of memory' })
  },
)
