import t from 'tap'
import { Debugger } from './client.js'

t.jobs = 2

t.test('a run-time error stops with the variables intact, also in the library', async (t) => {
  const client = new Debugger(
    t,
    `int ageOf(string name, Map<string, int> ages) {
    string wanted := name.toUpper()
    return 1 +
        ages[wanted]
}
print("before")
print(ageOf("ada", {"ada": 36}))`,
  )
  t.match(await client.begin(), { reason: 'exception', text: /^missing key/, stack: ['ageOf:4', 'the top level:7'] })
  t.same(await client.values(), { name: 'ada', ages: '{ada: 36}', wanted: 'ADA' })
  t.match((await client.exceptionInfoRequest({ threadId: 1 })).body, {
    exceptionId: 'missing key',
    breakMode: 'unhandled',
  })
  t.same([await client.go('next'), client.status, client.printed.stdout], [undefined, 70, 'before\n'])
  t.match(client.printed.stderr, /main\.xx:4: runtime error: missing key/)
})

const THROWING = `class Late : Error { int days }
class Log {
    string name
    release() { print("closed") }
}
void check(int days) {
    Log log := Log("open")
    int[] seen := {days}
    if days > 2 { throw new Late("too late", days) } // throw
    "x".toInt() // parse
}
try { check(1) } catch ParseError {}
for days : 3 .. 4 {
    try { check(days) } catch Late { print("caught") }
}
try { check(5) } catch ParseError {}`

t.test('only a throw that nothing will catch stops, and before anything has ended', async (t) => {
  const client = new Debugger(t, THROWING)
  t.match(await client.begin(), { text: 'uncaught error: Late: too late', stack: ['check:9', 'the top level:16'] })
  t.same(await client.values(), { days: '5', log: 'Log(name: open)', seen: '{5}' })
  t.same(await client.values('Thrown'), { error: 'Late(message: too late, days: 5)' })
  t.equal(client.printed.stdout, 'closed\nclosed\ncaught\nclosed\ncaught\n')
  t.same([await client.go(), client.status], [undefined, 70])
  t.match(client.printed.stderr, 'uncaught error: Late: too late')
})

t.test('every throw can stop, and a step then goes to the catch', async (t) => {
  const client = await new Debugger(t, THROWING.replace('catch Late {', 'catch Late {\n')).prepare()
  await client.setExceptionBreakpointsRequest({ filters: ['throws'] })
  t.match(await client.go('configurationDone'), { text: /^thrown error: ParseError/, line: 10 })
  t.match(await client.go(), { text: /Late/, line: 9 })
  t.same(await client.walk('next'), ['the top level:15'])
})

t.test('an endless recursion gives its stack in pages', async (t) => {
  const client = new Debugger(t, 'int down(int n) { return 1 + down(n + 1) }\nprint(down(0))')
  const { text, totalFrames } = await client.begin()
  t.match(text, /^stack overflow/)
  t.equal(await client.show('n'), String(totalFrames - 2))
  const { body } = await client.stackTraceRequest({ threadId: 1, startFrame: totalFrames - 2, levels: 5 })
  t.match(body.stackFrames, { length: 2, 1: { name: 'the top level' } })
})

t.test('a launch that cannot work says why', async (t) => {
  const client = new Debugger(t, { 'main.xx': 'print({}.nothing, wrong)' })
  await client.initializeRequest()
  await t.rejects(client.launchRequest({}), /'program' must be/)
  await t.rejects(client.launchRequest({ program: 'main.xx', args: 'a b' }), /'args' must be/)
  await t.rejects(client.send('setVariable'), /no 'setVariable'/)
  await t.rejects(client.launchRequest({ program: 'main.xx' }), /main\.xx:1:\d+: error/)
  t.match(client.printed.stderr, "'wrong'")
  await t.rejects(new Debugger(t, {}).prepare(), /cannot read .*main\.xx/)
})

t.test('without debugging, the program only runs; its streams are never the protocol’s', async (t) => {
  const main =
    'foreach line : Console.lines() { print(line) }\nProcess.run("echo", {"two"}, capture: false)\nSystem.exit(3)'
  const client = new Debugger(t, { 'main.xx': main, 'in.txt': 'one\n' })
  t.equal(await client.begin([1], { noDebug: true, input: 'in.txt' }), undefined)
  t.same([client.printed.stdout, client.status], ['one\ntwo\n', 3])
})
