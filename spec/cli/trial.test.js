// A program that outlasts its trial starts again, optimised. Nothing outside may be able to tell.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const WORK = 'long work() {\n long sum\n for i : 1 .. 2100000 { sum += i % 7 }\n return sum\n}\n'

function run(source, { files, input, words = [] } = {}) {
  const cwd = scratchFolder({ 'main.xx': source + WORK, ...files })
  return { cwd, result: xxvm(['run', ...words, 'main.xx'], { cwd, input }) }
}

t.test('nothing is written twice, and nothing that was read is lost', async (t) => {
  const source = `print("first:", Console.readLine().value)
Console.error("begun")
File.makeDirectory("out")
var log := File.writer("out/log.txt", append: true)
log.writeLine("before")
log.flush()
File.remove("once.txt")
print(work(), end: " ")
log.writeLine("after")
print(Console.readLine().value, File.exists("once.txt"))
`
  const { cwd, result } = run(source, { files: { 'once.txt': '' }, input: 'one\ntwo\n' })
  t.same(result, { status: 0, stdout: 'first: one\n6300000 two false\n', stderr: 'begun\n' })
  t.equal(fs.readFileSync(path.join(cwd, 'out/log.txt'), 'utf8'), 'before\nafter\n')
})

t.test('clocks and random seeds give what they gave', async (t) => {
  const source = `var random := Random()
const seen := "\\(random.nextLong()) \\(System.time()) \\(System.clock())"
const start := System.clock()
print(seen)
work()
print(seen)
print(System.clock() >= start)
`
  const [before, after, isLater] = run(source).result.stdout.split('\n')
  t.same([after, isLater], [before, 'true'])
})

t.test('the second start is of the same program, even if that has rewritten its files', async (t) => {
  const source = 'import "part.xx"\nFile.write("part.xx", "oops")\nFile.write("main.xx", "")\nprint(answer, work())\n'
  t.equal(run(source, { files: { 'part.xx': 'const answer := 42\n' } }).result.stdout, '42 6300000\n')
})

t.test("the trial's limits are not the program's", async (t) => {
  const source = `int depth(int n) { return n = 0 ? 0 : 1 + depth(n - 1) }
print("start")
print(int[](size: 5000000).size(), depth(100000))
`
  t.same(run(source).result, { status: 0, stdout: 'start\n5000000 100000\n', stderr: '' })
  const input = 'x'.repeat(999).concat('\n').repeat(9000)
  const counting = 'int size\nforeach line : Console.lines() { size += line.size() }\nprint(size)\n'
  t.equal(run(counting, { input }).result.stdout, '8991000\n', 'nor is the size of its journal')
})

t.test('an error after the second start is reported once', async (t) => {
  const { result } = run('print("start")\nint[] none\nprint(none[(int) work()])\n')
  t.match(result, {
    status: 70,
    stdout: /^start\n$/,
    stderr: /^main\.xx:3: runtime error: index out of range[^]*:3\)\n$/,
  })
})
