// What the parts of one meddling program share: its choices, its names and its top-level declarations.
import { line } from '../generator/code.js'

/** Declarations that a program gets when it names them. Each names only later ones. */
export const HELPERS = {
  Bag: 'class Bag {\nEnder@[] enders := {new Ender()}\nrelease {}\n}',
  kept: 'Ender@[] kept',
  swept:
    'int swept() {\nif true { var ring := new Ring(); ring.next := ring }\nreturn nothing(System.collectCycles())\n}',
  Ring: 'class Ring {\nRing@ next\nEnder ender\n}',
  perform: 'int perform(const Performer& performer) { return performer.play() }',
  Stagehand: 'class Crew { int play() { return meddle() } }\nclass Stagehand : Crew, Performer {}',
  Performer: 'interface Performer { int play() }',
  meddles: 'Generator<int> meddles() {\nyield meddle()\n}',
  paused: 'Generator<int> paused() {\nEnder ender\nyield 0\nyield 0\n}',
  walked: 'Generator<T> walked<pattern T>(T[] items) {\nforeach item : items { yield item }\n}',
  Ender: 'class Ender {\nint zero\nrelease { meddle() }\n}',
  Talker:
    'class Talker {\nint zero\nstring toString() { return "\\(meddle())" }\n' +
    'bool operator=(Talker other) { return meddle() = 0 }\nbool operator<(Talker other) { return meddle() < 0 }\n}',
  Stepper: 'class Stepper {\nint left := 1\n(int value, bool ok) next() {\nleft--\nreturn (meddle(), left >= 0)\n}\n}',
  Eager: 'class Eager { int zero := meddle() }',
  lazily: 'int lazily(int zero := meddle()) { return zero }',
  Cell: 'class Cell<pattern T> { T value }',
  Actor: 'class Actor { int act() { return 0 } }',
  Peeked: 'class Peeked { int peek() { return 0 } }',
  nothing: 'int nothing<pattern T>(const T& value) { return 0 }',
  text: 'string text() { return "t\\(serial())" }',
  serial: 'int serial() {\nserials++\nreturn serials\n}',
  born: 'int born() {\nliving++\nreturn 0\n}',
  died: 'void died() {\nliving--\nassert(living >= 0, "law: an object ends once")\n}',
  see: 'void see(int number) { print(number) }',
  later: 'proc<void()> later',
  prefix: 'string prefix := "p\\(7)"',
  noted: 'int noted',
  serials: 'int serials',
  living: 'int living',
  fuel: 'int fuel',
}

export function createWorld(random) {
  const declared = new Set()
  let count = 0
  const world = {
    random,
    /** Variables that must be declared before any other code runs. */
    counters: [],
    procedures: [],
    classes: [],
    /** Statements for the end of the program. */
    audits: [],
    /** The run-time errors that the program is written never to have. */
    never: new Set(['dangling pointer', 'null pointer', 'bad cast', 'bad delete']),
    name: (stem) => `${stem}${++count}`,

    /** Declares the procedure that `write` gives, unless one of this name has been. Gives the name. */
    need(name, write) {
      if (!declared.has(name)) {
        declared.add(name)
        const declaration = line(write())
        world.procedures.push(declaration)
      }
      return name
    },
  }
  return world
}
