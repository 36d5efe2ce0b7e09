import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const cwd = scratchFolder()
const xxvm = (...words) => execute(process.execPath, [path.join(ROOT, 'dist', 'xxvm.cjs'), ...words], { cwd })

fs.writeFileSync(
  path.join(cwd, 'cycles.xx'),
  `class Child { Parent@ parent; Toy@ toy }
class Parent { Map<string, Child@> children }
class Toy { Toy@ spare; Toy@[2][3] grid }
class Button { proc<void()> onClick }
class Task { Generator<int> steps }
Generator<int> keep(Task@ task) { yield 1 }
Generator<int> visit(Task* task) {
    {
        var held := (Task@) task
        yield 1
    }
    yield 2
}
void main() {
    for i : 1 .. 2 {
        var parent := new Parent()
        parent.children["only"] := new Child(parent, toy: new Toy(spare: new Toy()))
    }
    var button := new Button()
    button.onClick := () => print(button)
    var toy := new Toy()
    toy.grid[2][1] := toy
    var first := new Toy()
    var last := first
    for i : 1 .. 50_000 { last := new Toy(spare: last) }
    first.spare := last
    var kept := new Task()
    kept.steps := keep(kept)
    // At its second pause the generator has let go of the task, and closes no cycle.
    for asked : 1 .. 2 {
        var task := new Task()
        task.steps := visit(task)
        for i : 1 .. asked { task.steps.next() }
        Task@* keeper := new Task@(task)
    }
    Toy* byHand := new Toy(spare: new Toy())
}
`,
)

const cyclesIn = ({ stderr }) => stderr.match(/^cycle: .*/gm).sort()

t.test('--leaks names the fields that close each cycle, and none that only hang from one', async (t) => {
  const expected = [
    "cycle: 1 × through 'held' in the generator visit, Task.steps",
    "cycle: 1 × through 'task' in the generator keep, Task.steps",
    "cycle: 1 × through Button.onClick, the captured 'button'",
    'cycle: 1 × through Toy.grid',
    'cycle: 1 × through Toy.spare',
    'cycle: 2 × through Child.parent, Parent.children',
  ]
  t.same(cyclesIn(xxvm('run', '--leaks', 'cycles.xx')), expected)
  t.equal(xxvm('compile', 'cycles.xx', '-o', 'cycles.xxb').status, 0)
  t.same(cyclesIn(xxvm('run', '--leaks', 'cycles.xxb')), expected)
})
