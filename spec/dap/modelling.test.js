// Optionals, enums with data, interfaces and generators under the debugger.
import t from 'tap'
import { Debugger, textsOf } from './client.js'

t.jobs = 2

t.test('optionals and members open, and what a test binds is seen only where it holds', async (t) => {
  const client = new Debugger(
    t,
    `enum Shape { Circle(double radius), Rect(double width, double height := width), Empty }
class Tag { string text; Shape? shape }
double area(Shape shape) {
    return switch shape {
        case Circle(radius:): 3 * radius * radius
        case Rect(width:, height:): width * height // rect
        case Empty: 0
    }
}
void show(Tag? tag, int? limit := null) {
    const found := tag else {
        return
    }
    if const shape := found.shape and shape is Rect(width:) and width > 5 {
        print("wide")
    } else {
        print(area(*found.shape))
    }
}
show(null)
show(Tag("a", Shape.Rect(2)), limit: 3) // second`,
  )
  await client.begin([], { stopOnEntry: true })
  t.same(await client.walk('stepIn next'), ['show:11', 'show:12'])
  t.same(await client.values(), { tag: 'null', limit: 'null' })
  for (const [expression, expected] of Object.entries({
    'tag?.shape.width': 'null',
    'limit ?? 7': '7',
    'valid tag or limit != null or limit = 0': 'false',
    'tag.text': "! 'tag' is null",
  }))
    t.equal(await client.show(expression), expected, expression)

  t.same(await client.walk('next stepIn next next'), ['the top level:21', 'show:11', 'show:14', 'show:17'])
  const { tag, ...others } = await client.scope('Locals')
  t.same(Object.keys(others), ['limit', 'found'])
  t.match(tag, { value: 'Tag(text: a, shape: Rect(width: 2.0, height: 2.0))', type: 'Tag? (by position)' })
  t.same(textsOf(await client.open((await client.open(tag))[1])), { width: '2.0', height: '2.0' })
  for (const [expression, expected] of Object.entries({
    'tag?.shape?.width': '2.0',
    '*limit + (limit ?? 0)': '6',
    'limit = 3 and tag.shape is Rect and tag.shape != Shape.Empty and not (tag.shape is Shape.Circle)': 'true',
    'tag.shape.radius': "! Rect has no field 'radius'",
  }))
    t.equal(await client.show(expression), expected, expression)

  t.match(await client.breakAt(['rect']), [{ line: 6 }])
  t.match(await client.go(), { stack: ['area:6', 'show:17', 'the top level:21'] })
  t.match(await client.values(), { width: '2.0', height: '2.0', radius: undefined })
  t.same([await client.go('next'), client.printed.stdout], [undefined, '4.0\n'])
})

t.test('a generator is stepped into at each resumption, and opens while it waits', async (t) => {
  const client = new Debugger(
    t,
    `class Ladder {
    int step := 2
    Generator<int> rungs(int from, named int below := 5) {
        int height := from
        while height < below {
            yield height // yield
            height += step
        }
        throw new Error("no more")
    }
}
Ladder@ ladder := new Ladder()
var rungs := ladder.rungs(1)
print(rungs.next()) // first
foreach rung : rungs.map(each => 10 * each) {
    print(rung)
}`,
  )
  const inside = async () => textsOf(await client.open(await client.look('rungs')))
  await client.begin(['first'])
  t.equal(await client.show('rungs'), 'Generator<int>')
  t.same(await inside(), { '(state)': 'Ladder.rungs, not started', from: '1', below: '5' })
  t.same(await client.walk('stepIn next next next'), [
    'Ladder.rungs:4',
    'Ladder.rungs:5',
    'Ladder.rungs:6',
    'the top level:15',
  ])
  t.match(await inside(), { '(state)': /paused/, height: '1' })
  t.same(await client.walk('stepIn next'), ['Ladder.rungs:7', 'Ladder.rungs:5'])
  t.same(await client.values(), { this: 'Ladder(step: 2)', from: '1', below: '5', height: '3' })
  t.same(await client.values('Call'), { 'from came': 'by position', 'below came': 'from its default' })
  t.match(await client.go(), { reason: 'exception', stack: ['Ladder.rungs:9', 'the top level:15'] })
  t.same([await client.show('height'), client.printed.stdout], ['5', '1\n30\n'])
})

t.test('an interface shows its object, and a step follows its call', async (t) => {
  const client = new Debugger(t, {
    'main.xx': `import "rules.xx" as rules
interface Damageable {
    void hit(int amount := 1)
    void kill() {
        hit(amount: rules.fatal)
    }
}
class Entity { string name }
class Guard : Entity, Damageable {
    int health := 9
    void hit(int amount) {
        health -= amount
    }
}
Damageable@[] targets := {new Guard("ada")}
targets[0].kill() // kill`,
    'rules.xx': 'int fatal := 1000',
  })
  await client.begin(['kill'])
  t.equal(await client.show('targets[0]'), 'Damageable@ → Guard(name: ada, health: 9)')
  t.same(
    [await client.show('targets[0] is Entity and targets[0].health = 9'), await client.show('rules.fatal')],
    ['true', '1000'],
  )
  t.same(await client.walk('stepIn'), ['Damageable.kill:5'])
  t.same(await client.values(), { this: 'Guard(name: ada, health: 9)' })
  t.same(await client.walk('stepIn'), ['Guard.hit:12'])
  t.same(await client.values('Call'), { 'amount came': 'by label' })
})
