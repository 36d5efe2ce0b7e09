// fixtures/system.xx uses every host call. A native build of it must do what the VM does.
import { COMMAND } from '../support/command.js'
import { fixtures, workspace } from './support.js'

const WORDS = ['Zoë 谢谢 🙂', '', 'a "b" \\"c\\', '*']

/** `command` runs the build, and `self` is how the build itself must name it. */
export function assertActsAsVm(t, space, command, self) {
  const run = (place, [file, ...words], SELF) =>
    place.run(file, [...words, ...WORDS], { input: 'one\r\ntwo\x1a\nthree', env: { GREETING: 'grüß dich', SELF } })
  const onVm = workspace(fixtures('system.xx'))
  const vmCommand = [process.execPath, COMMAND, 'run', onVm.pathOf('system.xx')]
  const expected = run(onVm, vmCommand, vmCommand.join('|'))
  t.match(expected, { status: 3, stdout: /Zoë 谢谢 🙂[^]*not a directory[^]*\n4 true true [^]*\nfalse the end\n$/ })
  t.same(run(space, command, self), expected)
}
