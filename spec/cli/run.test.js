import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { inShell, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const cwd = scratchFolder({
  'hello.xx': 'print("hello")\n',
  'words.xx': 'void main(string[] words) { print(words) }\n',
  'status.xx': 'int main() { return 259 }\n',
  'broken.xx': 'print("before")\nprint(absent)\n',
  'fault.xx': 'int share(int parts) {\n    return 12 / parts\n}\nprint("before")\nprint(share(0))\n',
  'spin.xx': 'forever {}\n',
  'grow.xx': 'int[] all\nforever { all.append(1) }\n',
  'cycle.xx': 'class Node { Node@ next }\nNode@ node := new Node()\nnode.next := node\n',
  'extern.xx': 'print("before")\nextern double cbrt(double x)\nprint(cbrt(8.0))\n',
  'née à Köln/uses.xx': 'import "two words.xx"\nprint(answer)\n',
  'née à Köln/two words.xx': 'const answer := 42\n',
})
const run = (...words) => xxvm(['run', ...words], { cwd })
const printing = (stdout) => ({ status: 0, stdout, stderr: '' })

t.test('a program runs', async (t) => {
  t.same(run('hello.xx'), printing('hello\n'))
  t.same(xxvm(['hello.xx'], { cwd }), printing('hello\n'), 'without the word run')
  t.same(run('née à Köln/uses.xx'), printing('42\n'), 'with spaces and accents in its paths')
  t.same(run('--jit', 'off', '--no-optimize', '--', 'hello.xx'), printing('hello\n'), 'with options')
  t.equal(run('status.xx').status, 3, 'and its status is taken modulo 256')
})

t.test('the words after the file belong to the program', async (t) => {
  t.same(run('words.xx', '--jit=off', '--help', '--', 'a b'), printing('{--jit=off, --help, --, a b}\n'))
  t.same(xxvm(['words.xx', '--watch', '--version'], { cwd }), printing('{--watch, --version}\n'))
})

t.test('- reads the program from standard input', async (t) => {
  const input = 'import "née à Köln/two words.xx"\nvoid main(int more) { print(answer + more, Console.readAll()) }'
  t.same(xxvm(['run', '-', '1'], { cwd, input }), printing('43 \n'))
  t.match(xxvm(['run', '-'], { input: 'print(absent)' }), { status: 65, stderr: /^<stdin>:1:7: error: / })
})

t.test('a script with a #! line is a command', async (t) => {
  const folder = scratchFolder({ greet: '#!/usr/bin/env xxvm\nvoid main(named string name) { print("hi", name) }\n' })
  fs.chmodSync(path.join(folder, 'greet'), 0o755)
  t.same(inShell('./greet --name you', { cwd: folder }), printing('hi you\n'))
})

t.test('each kind of failure has its status and its message', async (t) => {
  const failures = [
    [['broken.xx'], 65, /^broken\.xx:2:7: error: .*absent.*\n.*print\(absent\)\n.*\^/],
    [['extern.xx'], 65, /^extern\.xx:2: error: .*'cbrt'/],
    [['absent.xx'], 66, /^xxvm: error: cannot read absent\.xx: no such file or directory\n$/],
    [['née à Köln'], 66, /^xxvm: error: cannot read née à Köln: it is a directory\n$/],
    [['--max-steps=1000', 'spin.xx'], 70, /^spin\.xx:1: runtime error: step limit/],
    [['--max-memory=16M', 'grow.xx'], 70, /^grow\.xx:2: runtime error: out of memory/],
    [[], 64, /missing required argument 'file'/],
    [['--jit=sometimes', 'hello.xx'], 64, /--jit.*auto, off or always/],
    [['--max-steps=-1', 'hello.xx'], 64, /--max-steps.*positive/],
    [['--max-memory=lots', 'hello.xx'], 64, /--max-memory.*64M/],
    [['--leak', 'hello.xx'], 64, /unknown option '--leak'.*\n.*--leaks/],
  ]
  for (const [words, status, stderr] of failures) {
    const result = run(...words)
    t.match(result, { status, stdout: /^$/, stderr }, `xxvm run ${words.join(' ')}`)
  }
})

t.test('a run-time error follows the output, and has a call stack', async (t) => {
  const { status, stdout, stderr } = run('fault.xx')
  t.same([status, stdout], [70, 'before\n'])
  t.match(stderr, /^fault\.xx:2: runtime error: division by zero.*\n.*share.*fault\.xx:2.*\n.*fault\.xx:5/)
})

t.test('--leaks lists what is still allocated', async (t) => {
  t.match(run('--leaks', 'cycle.xx'), { status: 0, stderr: /\bNode\b/ })
})
