import fs from 'node:fs'
import t from 'tap'
import { needing } from '../support/tools.js'
import { assertMarkers, fixtures, SILENT_SUCCESS, workspace } from './support.js'

const ELF_MACHINE_OFFSET = 18

const TARGETS = [
  { triple: 'aarch64-linux-gnu', emulator: 'qemu-aarch64', machine: 183 },
  { triple: 'arm-linux-gnueabihf', emulator: 'qemu-arm', machine: 40 },
]

const space = workspace(fixtures('survey.xx'))

t.test('the VM gives the answers that every target must', async (t) => {
  assertMarkers(t, 'survey.xx', space.xxvm(['run', 'survey.xx']))
})

for (const { triple, emulator, machine } of TARGETS) {
  t.test(triple, needing(`${triple}-g++`, emulator), async (t) => {
    t.same(space.build(['survey.xx', '--target', triple, '-o', triple]), SILENT_SUCCESS)
    t.equal(fs.readFileSync(space.pathOf(triple)).readUInt16LE(ELF_MACHINE_OFFSET), machine)
    assertMarkers(t, 'survey.xx', space.run(emulator, [triple]))
  })
}
