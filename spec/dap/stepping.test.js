import { once } from 'node:events'
import t from 'tap'
import { Debugger } from './client.js'

t.jobs = 2

t.test('steps go in, over and out, and past the library', async (t) => {
  const client = new Debugger(
    t,
    `int twice(int n) {
    int result := 2 * n
    return result
}
int[] xs := {3, 1}
xs.sort()
int total := twice(1) + twice(2)
var squares := xs.map(x =>
    x * x)
foreach x : xs {
    if x = 0 {
        total := 0
    } else if x = 1 {
        continue
    }
    total += twice(x)
}
void main(string name) {
    print(name, total)
}`,
  )
  t.match(await client.begin([], { stopOnEntry: true, args: ['é'] }), { reason: 'entry', stack: ['the top level:5'] })
  const top = (...lines) => lines.map((line) => `the top level:${line}`)
  t.same(await client.walk('stepIn stepIn stepIn next'), [...top(6, 7), 'twice:2', 'twice:3'])
  t.same(await client.walk('stepOut stepIn next next'), [...top(7), 'twice:2', 'twice:3', ...top(8)])
  t.match(
    await client.go('stepIn'),
    { reason: 'step', stack: [/:9$/, 'the top level:8'] },
    'a lambda that the library calls',
  )
  t.same(await client.walk('next next next next next'), top(10, 11, 13, 14, 10))
  t.same(await client.walk('next next next next next next'), [...top(11, 13, 16, 10), 'main:19', 'end'])
  t.same([client.printed.stdout, client.status], ['é 12\n', 0])
})

t.test('a step over stays in its own call of a recursion, unless a breakpoint is met', async (t) => {
  const client = new Debugger(
    t,
    `int factorial(int n) {
    if n <= 1 { return 1 }
    int rest := factorial(n - 1) // call
    return n * rest // back
}
print(factorial(5))`,
  )
  t.match(await client.begin([{ line: 'call', condition: 'n = 4' }]), { reason: 'breakpoint', totalFrames: 3 })
  t.same([await client.values(), await client.values('Locals', 1)], [{ n: '4' }, { n: '5' }])
  t.match(await client.go('next'), { line: 4, totalFrames: 3 })
  t.same(await client.values(), { n: '4', rest: '6' })
  await client.breakAt(['back'])
  t.match(await client.go('stepOut'), { reason: 'step', line: 3, totalFrames: 2 })
  t.match(await client.go('stepOut'), { reason: 'breakpoint', line: 4, totalFrames: 2 })
})

t.test('breakpoints: conditions, counts, messages, other files and lines with no code', async (t) => {
  const client = new Debugger(t, {
    'main.xx': `import "shapes.xx"
int total
// blank
for i : 1 .. 5 { total += i } // loop
for i : 1 .. 4 {
    total += area( // call
        i) // rest
}
const int LIMIT := 3 // constant
print(total) // last
// after`,
    'shapes.xx': 'int area(int side) { // head\n    return side * side\n}\n',
  })
  await Promise.all([once(client, 'initialized'), client.initializeRequest()])
  const placed = await client.breakAt([
    'blank',
    'rest',
    'after',
    { line: 2, condition: 'total +' },
    { line: 2, hitCondition: 'x' },
  ])
  t.match(placed, [
    { verified: true, line: 4 },
    { verified: true, line: 6 },
    ...Array(3).fill({ verified: false, message: /./ }),
  ])
  await client.breakAt([
    { line: 'loop', condition: 'i = 1 or total > 9' },
    { line: 'call', logMessage: 'round {i}: {nothing}' },
    { line: 'constant', condition: 'totl > 0' },
  ])
  await client.breakAt([{ line: 'head', hitCondition: '3' }], 'shapes.xx')
  const moved = once(client, 'breakpoint')
  await client.launchRequest({ program: 'main.xx' })
  t.match(await moved, [{ body: { breakpoint: { line: 10 } } }])

  await client.go('configurationDone')
  t.equal(await client.show('i'), '1')
  await client.go()
  t.equal(await client.show('i'), '5')
  t.match(await client.go(), { stack: ['area:2', 'the top level:6'] })
  t.same([await client.show('side'), client.frames[0].source.name], ['3', 'shapes.xx'])
  t.match(await client.go(), { line: 10 }, 'a condition that fails stops')
  t.match(
    client.printed.console,
    /^round 1: \(there is no variable 'nothing' here\)\n[^]*round 4.*\nThe condition 'totl > 0' failed/,
  )
  t.same([await client.go(), client.printed.stdout], [undefined, '45\n'])
})

t.test('a loop that never ends can be paused, given a breakpoint, and left', async (t) => {
  const client = new Debugger(
    t,
    `long rounds
while rounds >= 0 {
    rounds++ // count
    if rounds % 3_000_000 = 0 { print("hot") }
}`,
  )
  await client.prepare()
  await client.configurationDoneRequest()
  while (!client.printed.stdout.includes('hot')) await once(client, 'output')
  await t.rejects(client.evaluateRequest({ expression: 'rounds' }), /not stopped/)
  t.match(await client.go('pause'), { reason: 'pause' })
  const rounds = Number(await client.show('rounds'))
  t.ok(rounds >= 3_000_000)
  await client.continueRequest({ threadId: 1 })
  const stopped = once(client, 'stopped')
  await client.breakAt(['count'])
  t.match(await stopped, [{ body: { reason: 'breakpoint' } }])
  await client.breakAt([])
  await client.continueRequest({ threadId: 1 })
  const [[status]] = await Promise.all([once(client.adapter, 'exit'), client.disconnectRequest()])
  t.equal(status, 0)
})

t.test('so can a sleep, and an empty loop', async (t) => {
  const client = new Debugger(t, 'print("begun")\nSystem.sleep(seconds: 0.2)\nwhile true {}')
  await client.prepare()
  await Promise.all([once(client, 'output'), client.configurationDoneRequest()])
  t.match(await client.go('pause'), { reason: 'pause' })
  await client.go('next')
  await client.continueRequest({ threadId: 1 })
  t.match(await client.go('pause'), { reason: 'pause', line: 3 })
  t.equal(await client.go('terminate'), undefined)
})
