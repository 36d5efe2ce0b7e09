import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'
import { EXAMPLES } from './support.js'

t.test('the build script compiles only what has changed', needing('cc'), async (t) => {
  const cwd = scratchFolder({
    'src/main.c': 'int answer(void);\nint main(void) { return answer(); }\n',
    'src/my parts/answer.c': '#include "answer.h"\nint answer(void) { return ANSWER; }\n',
    'src/my parts/answer.h': '#define ANSWER 1\n',
  })
  xxvm(['compile', path.join(EXAMPLES, 'build.xx')], { cwd })
  const build = () => xxvm(['build.xxb', '--compiler', 'cc'], { cwd })
  const change = (name, text) => {
    const later = Date.now() / 1000 + 10
    fs.writeFileSync(path.join(cwd, name), text)
    fs.utimesSync(path.join(cwd, name), later, later)
  }

  t.equal(build().stdout, 'compiling src/main.c\ncompiling src/my parts/answer.c\nlinking app\n')
  t.equal(build().stdout, 'app is up to date\n')
  change('src/my parts/answer.h', '#define ANSWER 42\n')
  t.equal(build().stdout, 'compiling src/my parts/answer.c\nlinking app\n')
  t.equal(execute(path.join(cwd, 'app'), []).status, 42)
  change('src/main.c', 'mistake\n')
  t.match(build(), { status: 1, stdout: 'compiling src/main.c\n', stderr: /main\.c[^]*cc failed with status 1\n$/ })
})
