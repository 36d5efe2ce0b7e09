// Edits that bring in interfaces, other names for types, bound methods and the collector of cycles.
import { declare, insert, nodesIn, replace, surround, textOf } from './outline.js'
import { actionsOf, keyOf } from './statements.js'

const AS_PROC = 'T asProc<pattern T>(T value) { return value }'

const trueClasses = ({ classes }) => classes.filter(({ isInterface }) => !isInterface)

export const ROLE_EDITS = {
  interface: {
    does: 'makes a class implement an interface that nothing uses',
    sites: (outline) =>
      trueClasses(outline)
        .filter(({ patternParameters, members }) => !patternParameters && !/\bbase\./.test(members.map(textOf).join()))
        .map(({ name, base, interfaces }) => [
          name.text,
          base ? insert((interfaces.at(-1) ?? base).end, ', UnusedRole') : insert(name.end, ' : UnusedRole'),
          declare('interface UnusedRole { int unusedMethod() { return 1 } }'),
        ]),
  },

  'base-interface': {
    does: 'makes an interface of a base class that has no fields',
    sites: (outline) =>
      trueClasses(outline)
        .filter(({ base, members }) => !base && members.every(({ kind }) => kind === 'procedure'))
        // A `foreach` walks a copy of an object, but an interface where it is.
        .filter(({ members }) => members.every(({ name }) => name.text !== 'next'))
        .map(({ name }) => {
          const start = outline.text.lastIndexOf('class', name.start)
          return [name.text, replace({ start, end: start + 'class'.length }, 'interface')]
        }),
  },

  using: {
    does: "gives a local's type another name",
    sites: ({ blocks }) =>
      blocks
        .flatMap(({ statements }) => statements.filter(({ kind, type }) => kind === 'variables' && type))
        .filter(({ type }) => !/[\r\n&]/.test(textOf(type)))
        .map(({ type }) => {
          const alias = `Alias${Buffer.from(textOf(type)).toString('hex')}`
          return [textOf(type), replace(type, alias), declare(`using ${alias} := ${textOf(type)}`)]
        }),
  },

  'bound-method': {
    does: 'calls a method of a variable as a `proc`',
    sites: ({ statements, seesEnds }) =>
      (seesEnds ? [] : nodesIn(statements, 'call'))
        .filter(({ callee, arguments: written }) => callee.object?.kind === 'name' && written.length === 0)
        .filter(({ callee }) => callee.kind === 'member' && !callee.isOptional)
        .map((call) => [keyOf(call), ...surround(call.callee, 'asProc(', ')'), declare(AS_PROC)]),
  },

  label: {
    does: 'puts a statement in two loops that one `break` leaves',
    sites: (outline) =>
      actionsOf(outline).map((each) => [
        keyOf(each),
        ...surround(each, 'both: forever { forever { ', '; break both } }'),
      ]),
  },

  collect: {
    does: 'collects cycles before a statement, in a program that leaves none',
    sites: (outline) =>
      /expect leaks|collectCycles/.test(outline.text)
        ? []
        : actionsOf(outline).map((each) => [keyOf(each), insert(each.start, 'System.collectCycles(); ')]),
  },
}
