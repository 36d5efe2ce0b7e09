// The .xxb file: what is written is read back, and no damage gets anything but a clear refusal or a bounded run.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { Packr } from 'msgpackr'
import t from 'tap'
import { BitReader, BitWriter } from '../../build/bytecode/compact/bits.js'
import { readData, writeData } from '../../build/bytecode/compact/memory.js'
import { BodyReader, BodyWriter } from '../../build/bytecode/compact/texts.js'
import { readValue, writeValue } from '../../build/bytecode/compact/values.js'
import { disassemble } from '../../build/bytecode/disassemble.js'
import { decodeProgram, encodeProgram, openFile, sealFile } from '../../build/bytecode/file.js'
import { compileToBytecode } from '../../build/compiler/pipeline.js'
import { PAGE, withOpcodeTable } from '../../scripts/opcode-table.js'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { instanceOf } from './assemble.js'

const contents = readFileSync(join(import.meta.dirname, 'sample.xx'))
const { output: program } = compileToBytecode({ path: 'sample.xx', contents })
const file = encodeProgram(program)
const oldFile = readFileSync(join(import.meta.dirname, 'version-1/sample.xxb'))
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 4, numRuns, unbiased: true })
const changed = (bytes, at, byte) => Uint8Array.from(bytes).fill(byte, at, at + 1)
const packr = new Packr({ useRecords: false, variableMapSize: true })
const withFields = (change) => sealFile(packr.pack(change(packr.unpack(openFile(oldFile).body))), 1)

/** Gives the outcome's kind, or 'refused'. Anything else that is thrown fails the test. */
function fateOf(bytes, jit = 'off') {
  let decoded
  try {
    decoded = decodeProgram(bytes)
  } catch (error) {
    if (error.name !== 'BytecodeError') throw error
    return 'refused'
  }
  disassemble(decoded)
  const instance = instanceOf(decoded, { jit, maxSteps: 5000, maxMemory: 1 << 18 })
  const { kind } = instance.run()
  instance.leaks()
  return kind
}

t.test('a file holds the whole program', async (t) => {
  t.equal(disassemble(decodeProgram(file)), disassemble(program))
  t.same(encodeProgram(decodeProgram(file)), file)
  t.match(disassemble(program), /call +r\d+ ← scale \(.*\) +; #1 → slot 0, width → slot 2, y ← default/)
})

t.test('an old program comes through the new form whole, in under a quarter of the bytes', async (t) => {
  for (const name of ['sample', 'tool', 'library']) {
    const old = readFileSync(join(import.meta.dirname, `version-1/${name}.xxb`))
    const before = decodeProgram(old)
    const compact = encodeProgram(before)
    const after = decodeProgram(compact)
    t.ok(disassemble(after) === disassemble(before), name)
    for (const part of ['data', 'constants', 'sites', 'positions', 'foreigns', 'hostTypes', 'exports']) {
      t.ok(isDeepStrictEqual(after[part], before[part]), part)
    }
    t.ok(compact.length < old.length / 4, `${compact.length} bytes for ${old.length}`)
  }
})

t.test('any value and any data are read back', async (t) => {
  const integer = fc.oneof(
    fc.integer(),
    fc.integer({ min: -2, max: 40 }),
    fc.constantFrom(2 ** 31 - 1, -(2 ** 31), 2 ** 40),
  )
  const text = fc.string({
    unit: fc.oneof(fc.constantFrom('a', '\ud800', '\ufeff'), fc.string({ unit: 'binary', maxLength: 1 })),
    size: 'medium',
  })
  const values = sample(
    fc.record({ integer, text, texts: fc.array(text), list: fc.array(integer), flag: fc.boolean() }),
    60,
  )
  t.same(
    readValue(new BodyReader(BodyWriter.bodyOf((out) => writeValue(out, values)))),
    values.map((value) => ({ ...value })),
  )

  const places = sample(fc.nat(program.data.length - 1), 20)
  const tables = [Int32Array, Float64Array].map(
    (kind) => new Uint8Array(kind.from({ length: 300 }, (_, index) => 7 * index).buffer),
  )
  const all = [...places.map((at) => changed(program.data, at, 2)), ...sample(fc.uint8Array(), 20), ...tables]
  const readBack = (data) => {
    const out = new BitWriter()
    writeData(out, data)
    return readData(new BitReader(out.finish()))
  }
  t.ok(isDeepStrictEqual(all.map(readBack), all))
})

t.test('a later release may add fields, and its opcodes and versions are refused by name', async (t) => {
  t.equal(fateOf(withFields((fields) => ({ ...fields, future: [{ of: 'things' }] }))), 'return')
  const renamed = withFields((fields) => ({ ...fields, opcodes: fields.opcodes.with(0, 'rotate.i32') }))
  t.throws(() => decodeProgram(renamed), { message: 'the opcode "rotate.i32" is unknown' })
  t.throws(() => decodeProgram(changed(file, 8, 3)), { message: 'from a newer xxvm: its version is 3' })
})

t.test('the command refuses a damaged file with status 65 and the cause', async (t) => {
  const files = {
    truncated: file.slice(0, -1),
    checksum: changed(file, 100, file[100] ^ 1),
    newer: changed(file, 8, 3),
    'does not exist': encodeProgram({ ...program, entry: 9999 }),
  }
  for (const [cause, bytes] of Object.entries(files)) {
    const { status, stderr } = await xxvm(['run', 'bad.xxb'], { cwd: scratchFolder({ 'bad.xxb': bytes }) })
    t.equal(status, 65)
    t.match(stderr, new RegExp(`^.*bad\\.xxb: .*${cause}.*\\n$`))
  }
})

t.test('every cut and every changed byte is refused', async (t) => {
  const places = [...Array(24).keys(), ...sample(fc.nat(file.length - 1), 300)]
  const damaged = places.flatMap((at) => [file.slice(0, at), changed(file, at, file[at] ^ (1 << (at % 8)))])
  t.same(new Set(damaged.map((bytes) => fateOf(bytes))), new Set(['refused']))
})

t.test('a changed byte behind a right checksum is refused or runs within the limits', async (t) => {
  for (const { version, body } of [file, oldFile].map(openFile)) {
    const changes = sample(fc.tuple(fc.nat(body.length - 1), fc.nat(255)), 300)
    const fates = new Set(changes.map(([at, byte]) => fateOf(sealFile(changed(body, at, byte), version))))
    t.ok(fates.has('refused') && fates.has('return'), `version ${version}`)
  }
})

t.test('so is changed code, on both tiers', async (t) => {
  const { length } = decodeProgram(oldFile).code
  const change = fc.tuple(fc.nat(length - 1), fc.constantFrom(1, -1, 4, -4, 8, 16, -16, 1 << 10, 1 << 29))
  const fates = sample(fc.array(change, { minLength: 1, maxLength: 2 }), 400).map((changes, round) => {
    const forged = withFields((fields) => {
      const code = Buffer.from(fields.code)
      for (const [at, step] of changes) code.writeInt32LE((code.readInt32LE(4 * at) + step) | 0, 4 * at)
      return { ...fields, code }
    })
    return fateOf(forged, round % 4 === 0 ? 'always' : 'off')
  })
  t.ok(['refused', 'return', 'fault'].every((fate) => fates.includes(fate)))
})

t.test("the manual's table of opcodes is the one in the source", async (t) => {
  const page = readFileSync(PAGE, 'utf8')
  t.equal(page, withOpcodeTable(page), 'node scripts/opcode-table.js rewrites it')
})
