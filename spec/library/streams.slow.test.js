import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, xxvm } from '../support/command.js'
import { runBytecode } from '../support/in-memory.js'
import { seededRandom } from '../support/random.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'
import { driver, inPieces } from './support.js'

const random = seededRandom(6)

t.test('lines are the same however the input is cut', async (t) => {
  const program = driver('lines.xx')
  const wrong = []
  for (let round = 0; round < 60; round++) {
    const long = round % 10 === 0
    const lines = random.several(0, 6, () =>
      random.pick(['', 'a', 'b\rc', ' x ', 'z'.repeat(long ? random.between(65_530, 140_000) : 9)]),
    )
    const endings = lines.map((line, at) =>
      at === lines.length - 1 && line && random.chance(0.5) ? '' : random.pick(['\n', '\r\n']),
    )
    const input = Buffer.from(random.pick(['', '\uFEFF']) + lines.map((line, at) => line + endings[at]).join(''))
    const { stdout } = runBytecode(program, { read: inPieces(input, () => random.between(1, long ? 70_000 : 4)) })
    if (stdout !== lines.map((line) => `${line.length} ${line.slice(-40)}\n`).join('')) wrong.push({ round, stdout })
  }
  t.strictSame(wrong, [])
})

t.test('an input of 256 MB is read in 4 MB of memory', async (t) => {
  const piece = Buffer.from(`${'x'.repeat(254)}\r\n`.repeat(100))
  let left = 10_000
  const read = (bytes) => (left-- > 0 ? piece.copy(bytes) : 0)
  t.match(runBytecode(driver('count.xx'), { read, maxMemory: 4 << 20 }), { status: 0, stdout: '1000000 254000000\n' })
})

const FULL_DISK = `
try { File.write("/dev/full", "x") } catch IOError e { print(e.message) }
try { File.append("/dev/full", "x") } catch IOError e { print(e.message) }
try {
    var writer := File.writer("/dev/full")
    writer.writeLine("x")
    writer.close()
} catch IOError e { print(e.message) }
File.writer("/dev/full").write("lost")
`

t.test(
  'a full disk is never silent',
  fs.existsSync('/dev/full') ? needing('g++') : { skip: 'needs /dev/full' },
  async (t) => {
    const cwd = scratchFolder({ 'full.xx': FULL_DISK })
    const message = 'cannot write "/dev/full": no space left on the device\n'
    t.match(xxvm(['build', 'full.xx', '-o', 'full'], { cwd }), { status: 0 })
    for (const { status, stdout, stderr } of [xxvm(['run', 'full.xx'], { cwd }), execute(path.join(cwd, 'full'), [])]) {
      t.strictSame({ status, stdout }, { status: 70, stdout: message.repeat(3) })
      t.match(stderr, /^full\.xx:9: runtime error: uncaught error: .*no space left on the device/)
    }
  },
)
