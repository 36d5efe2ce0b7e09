import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const [folder, home] = [scratchFolder(), scratchFolder()]

function write(name, text) {
  fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
  fs.writeFileSync(path.join(folder, name), text)
}

const run = (file) =>
  execute(process.execPath, [path.join(ROOT, 'dist', 'xxvm.cjs'), 'run', file], {
    cwd: path.join(folder, 'app'),
    env: { XXVM_NO_CACHE: undefined, XDG_CACHE_HOME: home, TMPDIR: home },
  })

write('node_modules/@tools/shapes/area.xx', 'import "units/metres.xx"\nstring area() { return "area in " + unit }\n')
write('node_modules/@tools/shapes/node_modules/units/metres.xx', 'const unit := "its own metres"\n')
write('node_modules/units/metres.xx', 'const unit := "far metres"\n')
write('app/main.xx', 'import "@tools/shapes/area.xx" as shapes\nimport "units/metres.xx"\nprint(shapes.area(), unit)\n')
write('app/dotted.xx', 'import "./units/feet.xx"\nimport "units/yards.xx"\n')
write('node_modules/units/feet.xx', '')

t.test('an import is found beside the file, or else in the nearest node_modules', async (t) => {
  t.match(run('main.xx'), { status: 0, stdout: 'area in its own metres far metres\n' })
  write('app/node_modules/units/metres.xx', 'const unit := "near metres"\n')
  t.equal(run('main.xx').stdout, 'area in its own metres near metres\n', 'also for a program in the cache')
  write('app/units/metres.xx', 'const unit := "metres beside"\n')
  t.equal(run('main.xx').stdout, 'area in its own metres metres beside\n')
})

t.test('a path that starts with a dot is no package', async (t) => {
  const { status, stderr } = run('dotted.xx')
  t.equal(status, 65)
  t.match(stderr, /cannot import '.\/units\/feet.xx'[^]*cannot import 'units\/yards.xx'[^]*node_modules/)
})
