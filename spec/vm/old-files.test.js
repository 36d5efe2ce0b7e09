// The files in version-1/ were compiled by the first release, and version-2/ has the same programs as the first writer of
// that version stored them. They must run in every later release. Never make them again.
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
}

t.test('exports and foreign procedures', async (t) => {
  const externs = { decorate: (text, count) => text.repeat(Number(count)) }
  const instance = load(readFileSync(fixture('library.xxb'))).instantiate({ externs })
  t.same(instance.call('scale', [{ x: 4, y: 6 }], { unit: 'Foot' }), { x: 2, y: 3 })
  t.same(instance.call('label', ['ab', 1, 2]), ['ab', 'abab'])
})

t.test('every opcode keeps its name, result and operands', async (t) => {
  const released = readFileSync(fixture('opcodes.txt'), 'utf8').trimEnd().split('\n')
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
