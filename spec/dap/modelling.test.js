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
