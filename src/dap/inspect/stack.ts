/** The calls that are running, and the names that each can see. */
import { unitsOf } from '../../compiler/check/editor/index.js'
import type { ClassType } from '../../compiler/check/model/classes.js'
import type { Variable } from '../../compiler/check/model/program.js'
import type { Type } from '../../compiler/check/model/types.js'
import type { Span } from '../../source/source.js'
import type { Instrumented } from '../instrument/index.js'
import { LINK, type Point } from '../instrument/records.js'
import type { Named, Reader, Value } from './values.js'

export interface Call {
  /** The address of its link. */
  link: number
  point: Point
}

export interface NamedVariable extends Named {
  variable: Variable
}

/** What the source declares that takes no memory, and so is in no record. */
export class Declarations {
  readonly types = new Map<string, Type>()
  /** The names that imports have been given with `as`. */
  readonly modules = new Set<string>()
  /** Each `const` whose uses the checker has replaced by its value. */
  readonly constants = new Set<Variable>()
  /** The class of each static field. */
  readonly owners = new Map<Variable, ClassType>()

  constructor(private readonly program: Instrumented) {
    for (const { meaning } of program.index.names) {
      if (meaning.kind === 'variable' && meaning.variable.constant && !meaning.variable.span.file.library)
        this.constants.add(meaning.variable)
      if (meaning.kind === 'type' || meaning.kind === 'enumMember') this.types.set(meaning.type.name, meaning.type)
    }
    for (const node of unitsOf(program.index).flatMap(({ parsed }) => parsed.statements))
      if (node.kind === 'import' && node.alias) this.modules.add(node.alias.text)
    for (const type of this.types.values())
      if (type.kind === 'class') for (const { variable } of type.statics.values()) this.owners.set(variable, type)
  }

  /** Whether a local constant is declared before the point, in a block that holds it. */
  reaches({ span, owner }: Variable, { file, offset, procedure }: Point): boolean {
    let around: typeof owner | undefined = procedure.source
    while (around && around !== owner) around = around.enclosing
    const holds = (block: Span, at: number): boolean => block.file === file && block.start <= at && at < block.end
    const leavesOut = ({ span: block }: { span: Span }): boolean => holds(block, span.start) && !holds(block, offset)
    return (
      around !== undefined && span.file === file && span.end <= offset && !this.program.index.scopes.some(leavesOut)
    )
  }
}

function constantOf({ type, constant }: Variable): Value {
  if (constant!.kind === 'constant') return { type, known: constant!.value }
  return { type, known: type.kind === 'string' ? '' : type.kind === 'float' && type.bits < 128 ? 0 : 0n }
}

const inWrittenOrder = (variables: NamedVariable[]): NamedVariable[] =>
  variables.sort(({ variable: a }, { variable: b }) =>
    a.span.file === b.span.file ? a.span.start - b.span.start : a.span.file.path.localeCompare(b.span.file.path),
  )

/** The program as it stands at one stop. */
export class Stack {
  constructor(
    readonly program: Instrumented,
    readonly declarations: Declarations,
    readonly reader: Reader,
    private readonly addresses: { top: number; globals: number },
  ) {}

  /** Innermost first, with the hidden ones. */
  *calls(): Generator<Call> {
    for (let link = this.addresses.top; link !== 0; link = this.wordOf(link, LINK.caller)) {
      const point = this.program.points[this.wordOf(link, LINK.point)]
      if (point) yield { link, point }
    }
  }

  private wordOf(record: number, word: number): number {
    return this.reader.word(record + 4 * word)
  }

  /** Those of the variables that have an address in the array at `addresses`. */
  live(variables: Variable[], addresses: number): NamedVariable[] {
    return variables.flatMap((variable, index) => {
      const address = this.wordOf(addresses, index)
      const name = variable.role === 'this' ? 'this' : variable.name
      return address === 0 ? [] : { name, variable, value: { type: variable.type, address } }
    })
  }

  private constants(isWanted: (variable: Variable) => boolean): NamedVariable[] {
    return [...this.declarations.constants]
      .filter(isWanted)
      .map((variable) => ({ name: variable.name, variable, value: constantOf(variable) }))
  }

  /** Of two with one name, only the inner is given. */
  locals({ link, point }: Call): NamedVariable[] {
    const all = inWrittenOrder([
      ...this.live(point.procedure.variables, this.wordOf(link, LINK.variables)),
      ...this.constants((variable) => variable.role !== 'global' && this.declarations.reaches(variable, point)),
    ])
    return [...new Map(all.map((each) => [each.name, each])).values()]
  }

  /** A static field is named with its class. */
  globals(): NamedVariable[] {
    const live = this.live(this.program.globals, this.addresses.globals)
    return inWrittenOrder([...live, ...this.constants(({ role }) => role === 'global')]).map((each) => {
      const owner = this.declarations.owners.get(each.variable)
      return owner ? { ...each, name: `${owner.name}.${each.name}` } : each
    })
  }

  /** How each parameter got its value, where the call was written in the program or the library. */
  origins({ link, point }: Call): Map<Variable, string> {
    const map = this.program.maps[this.wordOf(link, LINK.map)]
    const origins = new Map<Variable, string>()
    const { parameters, generator, enclosing } = point.procedure.source
    for (const [slot, parameter] of map ? (generator ? enclosing!.parameters : parameters).entries() : []) {
      const variable = generator?.kept.find(({ name }) => name === parameter.variable.name) ?? parameter.variable
      const written = map!.written.find((each) => each.slot === slot)
      if (written) origins.set(variable, written.label === undefined ? 'by position' : 'by label')
      else if (map!.defaulted.some((each) => each.slot === slot)) origins.set(variable, 'from its default')
    }
    return origins
  }
}
