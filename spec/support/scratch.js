import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

let root

/** A new folder that holds `files` (relative path → contents). It is removed when the process exits. */
export function scratchFolder(files = {}) {
  if (!root) {
    root = fs.realpathSync(fs.mkdtempSync(path.join(process.env.XXVM_SPEC_SCRATCH ?? os.tmpdir(), 'xxvm-spec-')))
    process.on('exit', () => fs.rmSync(root, { recursive: true, force: true }))
  }
  const folder = fs.mkdtempSync(path.join(root, 'f'))
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), contents)
  }
  return folder
}
