// Deep calls outgrow the native stack, and go on in the interpreter.
import t from 'tap'
import { compile, run } from './run.js'

const terms = (count, term) => Array.from({ length: count }, (_, index) => term(index))

const DEEP = {
  'small frames': 'int deep(int n) { return n = 0 ? 0 : 1 + deep(n - 1) }',
  'frames of 1 KiB': `
    int deep(int n) {
        int[256] memory
        memory[n % 256] := 1
        return n = 0 ? 0 : deep(n - 1) + memory[n * 257 % 256]
    }`,
  'many values that live across the call': `
    int deep(int n) {
        if n = 0 { return 0 }
        ${terms(60, (index) => `const v${index} := (n * ${index + 3}) ^ mix(n)`).join('\n')}
        const below := deep(n - 1)
        return below + (${terms(60, (index) => `(v${index} & below)`).join(' + ')} = -1 ? 0 : 1)
    }
    #noinline int mix(int n) { return n & 1 }`,
  'calls through a table': `
    proc<int(int)> again := n => deep(n)
    int deep(int n) { return n = 0 ? 0 : 1 + again(n - 1) }`,
  'a loop at each depth': `
    int deep(int n) {
        int total
        for round : 0 .. n % 3 { if round = 0 and n > 0 { total += 1 + deep(n - 1) } }
        return total
    }`,
}

const MODES = [{ jit: 'auto' }, { jit: 'always' }]

for (const [title, source] of Object.entries(DEEP)) {
  t.test(title, async (t) => {
    const program = compile(`${source}\nfor i : 1 .. 300 { deep(i) }\nprint(deep(100_000), deep(100_000))`)
    for (const mode of MODES) t.equal(run(program, mode).output, '100000 100000\n', mode.jit)
  })
}

t.test('endless calls are a stack overflow at the call', async (t) => {
  for (const size of [1, 100, 1000]) {
    const program = compile(`
      int endless(int n) {
          int[${size}] memory
          memory[n % ${size}] := n
          return endless(n + 1) + memory[n / 2 % ${size}]
      }
      print(endless(0))`)
    for (const mode of MODES) {
      const { kind, line, stack } = run(program, { ...mode, maxMemory: 32 << 20 }).outcome.fault
      t.strictSame([kind, line, stack.at(-1).line], ['stack overflow', 5, 7])
    }
  }
})

t.test('an error far down has the whole call stack', async (t) => {
  const program = compile('int deep(int n) { return n = 0 ? 1 / n : 1 + deep(n - 1) }\nprint(deep(50_000))')
  const expected = run(program, { jit: 'off' }).outcome
  t.equal(expected.fault.omitted + expected.fault.stack.length, 50_002)
  for (const mode of MODES) t.strictSame(run(program, mode).outcome, expected)
})

t.test('a host may have used much of the native stack already', async (t) => {
  const program = compile(`${DEEP['small frames']}\nprint(deep(100_000))`)
  const used = new Array((600 << 10) / 8).fill(0)
  for (const mode of MODES)
    t.equal(
      Reflect.apply(() => run(program, mode).output, null, used),
      '100000\n',
    )
})
