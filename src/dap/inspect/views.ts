/** The protocol's stack frames, scopes and variables, for one stop. Their numbers mean nothing after it. */
import { basename } from 'node:path'
import type { DebugProtocol } from '@vscode/debugprotocol'
import { isPointer } from '../../compiler/check/model/types.js'
import { Evaluator, parseExpression } from './expressions.js'
import { insideGenerator } from './generators.js'
import type { Call, Stack } from './stack.js'
import { summaryOf, textOfValue } from './text.js'
import { Unreadable, type Named, type Row, type Value } from './values.js'

type Variable = DebugProtocol.Variable

/** What a variable opens to. `path` is an expression that gives it, where there is one. */
type Container = { list: () => Variable[] } | { row: Row; from: number; to: number; path: string | undefined }

/** The characters of a value in a list, and of one that is asked for alone. */
const ROOM = { listed: 500, alone: 1 << 20 }
/** A client that asks for more elements than this at once, with no count, gets them in groups. */
const MOST_AT_ONCE = 1000
/** The frames for a client that gives no count. An endless recursion has a million. */
const MOST_FRAMES = 10_000

export class Views {
  private readonly containers: Container[] = []
  /** Those that the user sees, innermost first. */
  readonly calls: Call[] = []

  constructor(
    private readonly stack: Stack,
    /** Numbers start here, so that one from an earlier stop is refused and not mistaken. */
    private readonly first: number,
    private readonly circumstances: { thrown?: Value; line?: number } = {},
  ) {
    for (const call of stack.calls()) if (!call.point.hidden) this.calls.push(call)
  }

  /** The first number that this stop has not used. */
  get next(): number {
    return (this.first + Math.max(this.calls.length, this.containers.length)) % 2 ** 30 || 1
  }

  stackTrace({ startFrame = 0, levels }: DebugProtocol.StackTraceArguments): DebugProtocol.StackTraceResponse['body'] {
    const stackFrames = this.calls.slice(startFrame, startFrame + (levels || MOST_FRAMES)).map(({ point }, index) => {
      // An error may be on a later line of its statement.
      const line = (startFrame + index === 0 && this.circumstances.line) || point.line
      return {
        id: this.first + startFrame + index,
        name: point.procedure.source.name,
        source: { name: basename(point.file.path), path: point.file.path },
        line,
        column: line === point.line ? point.column : 1,
      }
    })
    return { stackFrames, totalFrames: this.calls.length }
  }

  private callOf(frameId: number): Call {
    const call = this.calls[frameId - this.first]
    if (!call) throw new Unreadable('there is no such frame')
    return call
  }

  private referenceTo(container: Container): number {
    return this.first + this.containers.push(container) - 1
  }

  scopes({ frameId }: DebugProtocol.ScopesArguments): DebugProtocol.ScopesResponse['body'] {
    const { stack } = this
    const call = this.callOf(frameId)
    const origins = stack.origins(call)
    const scope = (name: string, list: () => Variable[]): DebugProtocol.Scope => ({
      name,
      variablesReference: this.referenceTo({ list }),
      expensive: false,
    })
    const locals = (): Variable[] =>
      stack.locals(call).map((local) => {
        const shown = this.variable(local, local.name)
        return origins.has(local.variable)
          ? { ...shown, type: `${shown.type} (${origins.get(local.variable)})` }
          : shown
      })
    const scopes = [
      { ...scope('Locals', locals), presentationHint: 'locals' },
      scope('Globals', () => stack.globals().map((global) => this.variable(global, global.name))),
    ]
    // Editors show a type only under the pointer, so the same is listed where it can be seen.
    const came = Array.from(origins, ([{ name }, value]) => ({ name: `${name} came`, value, variablesReference: 0 }))
    if (came.length > 0) scopes.push(scope('Call', () => came))
    const { thrown } = this.circumstances
    if (thrown && call === this.calls[0])
      scopes.push(scope('Thrown', () => [this.variable({ name: 'error', value: thrown })]))
    return { scopes }
  }

  variables(request: DebugProtocol.VariablesArguments): DebugProtocol.VariablesResponse['body'] {
    const { variablesReference, filter, start = 0, count } = request
    const container = this.containers[variablesReference - this.first]
    if (!container) throw new Unreadable('there is no such variable')
    if (filter === ('list' in container ? 'indexed' : 'named')) return { variables: [] }
    if ('list' in container) return { variables: container.list().slice(start, count ? start + count : undefined) }

    const { row, path } = container
    const from = container.from + Math.max(start, 0)
    const to = count ? Math.min(from + count, container.to) : container.to
    let step = 1
    while (!count && (to - from) / step > MOST_AT_ONCE) step *= MOST_AT_ONCE
    const variables: Variable[] = []
    for (let index = from; index < to; index += step) {
      const end = Math.min(index + step, to)
      if (step === 1) variables.push(this.element(row, index, path))
      else {
        const variablesReference = this.referenceTo({ row, from: index, to: end, path })
        variables.push({
          name: `[${index} .. ${end - 1}]`,
          value: '',
          variablesReference,
          indexedVariables: end - index,
        })
      }
    }
    return { variables }
  }

  evaluate({ expression, frameId, context }: DebugProtocol.EvaluateArguments): DebugProtocol.EvaluateResponse['body'] {
    const call = frameId === undefined ? this.calls[0] : this.callOf(frameId)
    const node = parseExpression(expression)
    const value = new Evaluator(this.stack, call).evaluate(node)
    const path = /^(name|this|member|index)$/.test(node.kind) ? expression.trim() : `(${expression})`
    const room = context === 'repl' || context === 'clipboard' ? ROOM.alone : ROOM.listed
    const { value: result, type, variablesReference, indexedVariables } = this.variable({ name: '', value }, path, room)
    const parameter = call && this.stack.locals(call).find(({ name }) => name === path)?.variable
    const origin = parameter && this.stack.origins(call).get(parameter)
    return { result, type: origin ? `${type} (${origin})` : type, variablesReference, indexedVariables }
  }

  private element(row: Row, index: number, path: string | undefined): Variable {
    const key = row.keyAt?.(index)
    const text = key ? textOfValue(this.stack.reader, key, ROOM.listed) : String(index)
    const isPlainText = key?.type.kind === 'string' && !/["\\\p{Control}…]/u.test(text)
    const written = isPlainText ? `"${text}"` : !key || key.type.kind === 'integer' ? text : undefined
    return this.variable(
      { name: key ? text : `[${text}]`, value: row.at(index) },
      path && written && `${path}[${written}]`,
    )
  }

  private variable({ name, value }: Named, path?: string, room = ROOM.listed): Variable {
    const shown = { name, value: summaryOf(this.stack.reader, value, room), type: value.type.name, evaluateName: path }
    try {
      const container = this.containerOf(value, path)
      if (container && 'row' in container)
        return { ...shown, variablesReference: this.referenceTo(container), indexedVariables: container.to }
      return { ...shown, variablesReference: container ? this.referenceTo(container) : 0 }
    } catch (error) {
      if (error instanceof Unreadable) return { ...shown, variablesReference: 0 }
      throw error
    }
  }

  private containerOf(given: Value, path: string | undefined): Container | undefined {
    const { reader } = this.stack
    const value = reader.held(given)
    const { type } = value
    if (isPointer(type)) {
      const target = reader.targetOf({ ...value, type })
      if (typeof target === 'string') return undefined
      const list = () => [this.variable({ name: '*', value: target }, path && `(*${path})`)]
      return (isPointer(target.type) ? undefined : this.containerOf(target, path)) ?? { list }
    }
    const kept = insideGenerator(this.stack, value)
    if (kept) return { list: () => kept.map((each) => this.variable(each)) }
    const row = reader.rowOf(value)
    if (row) return row.length > 0 ? { row, from: 0, to: row.length, path } : undefined
    const fields = reader.fieldsOf(reader.exact(value))
    if (fields.length === 0) return undefined
    return { list: () => fields.map((field) => this.variable(field, path && `${path}.${field.name}`)) }
  }
}
