// The files in version-1/ and version-2/ were written by the first release of each version, and must run in every later
// one. Never make them again. Those in version-2/ that have no source there are the programs of version-1/, stored anew.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { STANDARD_TEXTS } from '../../build/bytecode/compact/standard-texts.js'
import { disassemble } from '../../build/bytecode/disassemble.js'
import { decodeProgram } from '../../build/bytecode/file.js'
import { opcodeNamed } from '../../build/bytecode/opcodes.js'
import { load } from '../../build/index.js'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const fixture = (name, version = 1) => join(import.meta.dirname, `version-${version}`, name)

for (const jit of ['--jit=off', '--jit=always']) {
  t.same(
    xxvm(['run', jit, '--leaks', fixture('sample.xxb')]),
    {
      status: 0,
      stdout: '{circle: 8571428571, square: 1428571428}\n12 3 few\n14 21 few\n16 144 some\nthrown\n',
      stderr: '',
    },
    `objects, maps and errors, with ${jit}`,
  )

  const options = { cwd: scratchFolder(), input: 'b a b\nc b a\n' }
  t.same(
    xxvm(['run', jit, fixture('tool.xxb'), '--top', '2', '--fail'], options),
    {
      status: 70,
      stdout: 'b 3 1.000\na 2 0.667\nb 1.4142135623730951 0.3333333333333333333333333333333333\n',
      stderr:
        'tool.xx:16: runtime error: index out of range: index 3, size 3\n  at report (tool.xx:16)\n  at main (tool.xx:12)\n',
    },
    `options, input, files and a call stack, with ${jit}`,
  )

  t.same(
    xxvm(['run', jit, '--leaks', fixture('script.xxb', 2)], options),
    {
      status: 0,
      stdout: '{1, 4, 9} Circle(radius: 2.0) 12\n132 true true\n0.1411200080598672 1.7320508075688772\n{99, 100}\n4\n',
      stderr: 'leak: 1 × Ring, 24 bytes\ncycle: 1 × through Ring.next\n',
    },
    `the opcodes and services that came with version 2, with ${jit}`,
  )
}

t.test('exports and foreign procedures', async (t) => {
  const externs = { decorate: (text, count) => text.repeat(Number(count)) }
  const instance = load(readFileSync(fixture('library.xxb'))).instantiate({ externs })
  t.same(instance.call('scale', [{ x: 4, y: 6 }], { unit: 'Foot' }), { x: 2, y: 3 })
  t.same(instance.call('label', ['ab', 1, 2]), ['ab', 'abab'])
})

t.test('handles, variants and callbacks', async (t) => {
  const externs = { visit: (values, action) => action(values[0]) + action.call({ n: values[1] }) }
  const instance = load(readFileSync(fixture('handles.xxb', 2))).instantiate({ externs })
  t.equal(instance.call('counter').call('add', { by: 5 }), 5)
  t.same(instance.call('grow', [{ kind: 'Empty' }]), { kind: 'Circle', radius: 2 })
  t.equal(instance.call('grow', [null]), null)
  t.equal(instance.call('doubled'), 6)
})

t.test('every opcode keeps its name, result and operands', async (t) => {
  const released = [1, 2].flatMap((version) =>
    readFileSync(fixture('opcodes.txt', version), 'utf8').trimEnd().split('\n'),
  )
  const describe = ({ name, result = '-', operands, list = [] }) => [name, result, operands, list].flat().join(' ')
  t.same(
    released.map((line) => describe(opcodeNamed(line.split(' ')[0]))),
    released,
  )
})

t.test('version 2 keeps its meaning', async (t) => {
  for (const name of ['sample.xxb', 'tool.xxb', 'library.xxb']) {
    const [first, second] = [1, 2].map((version) => decodeProgram(readFileSync(fixture(name, version))))
    t.ok(disassemble(second) === disassemble(first), name)
    t.same([second.exports, second.hostTypes], [first.exports, first.hostTypes])
  }
  t.match(
    createHash('sha256').update(STANDARD_TEXTS.join('\n')).digest('hex'),
    /^d8ed30327b182ca8/,
    'and its standard texts',
  )
})
