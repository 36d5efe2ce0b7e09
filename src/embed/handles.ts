/**
 * The objects and `proc`s of a script that its host holds. The host counts as one owner of each, however many handles
 * it has to it, so a script that passes one object for ever fills neither a counter nor the host's heap.
 */
import { HEADER, type HostType } from '../bytecode/program.js'
import { type Call, chooseCall } from './calls.js'
import { BytecodeError, XieXieError } from './errors.js'
import type { Script } from './script.js'
import type { Handle } from './types.js'

type HandleType = Extract<HostType, { kind: 'handle' }>

interface Holding {
  /** The index of a type by which the object can be ended. */
  type: number
  handles: number
}

/** It gives back the object that it is handed, so that a subclass can put a private field on a function. */
class Existing {
  constructor(object: object) {
    return object
  }
}

/** What a handle stands for, where the host can neither see nor forge it. */
class Secret extends Existing {
  readonly #state: HandleState

  constructor(handle: object, state: HandleState) {
    super(handle)
    this.#state = state
  }

  static of(value: unknown): HandleState | undefined {
    return Object(value) === value && #state in (value as object) ? (value as Secret).#state : undefined
  }
}

interface HandleState {
  readonly owner: Handles
  readonly type: HandleType
  readonly typeIndex: number
  readonly pointer: number
  /** Absent once the handle is disposed. */
  holding: Holding | undefined
}

export const typeOfHandle = (value: unknown): HandleType | undefined => Secret.of(value)?.type

/** Where the language has no `using` yet, this is the symbol that compilers use for it. */
const DISPOSE = (Symbol as { dispose?: symbol }).dispose ?? Symbol.for('Symbol.dispose')

export class Handles {
  /** By pointer. */
  private readonly holdings = new Map<number, Holding>()
  /** Objects whose last owner the host was when it let go, at a moment when no `release` could run. */
  private readonly abandoned: { pointer: number; type: number }[] = []

  constructor(private readonly script: Script) {}

  /** Gives a new handle for a pointer that the script keeps too. */
  receive(typeIndex: number, pointer: number): Handle | null {
    if (pointer === 0) return null
    let holding = this.holdings.get(pointer)
    if (!holding) {
      this.addOwners(pointer, 1)
      this.holdings.set(pointer, (holding = { type: typeIndex, handles: 0 }))
    }
    holding.handles++
    return this.handleFor({
      owner: this,
      type: this.script.hostTypes[typeIndex] as HandleType,
      typeIndex,
      pointer,
      holding,
    })
  }

  /** Whether the value is a handle that converts to the type. Throws for one that is no longer good, or not ours. */
  fits({ identities }: HandleType, value: unknown): boolean {
    const state = Secret.of(value)
    return state !== undefined && this.checked(state).type.identities.includes(identities[0])
  }

  /** Gives the pointer of a handle that fits, or of `null`, with an owner added for the script. */
  passBack(value: unknown): number {
    if (value === null) return 0
    // A getter among the arguments may have disposed it since they were checked.
    const { pointer } = this.checked(Secret.of(value)!)
    this.addOwners(pointer, 1)
    return pointer
  }

  /**
   * Ends the objects that the host let go of during a call. The script must be between calls, since this runs
   * `release`.
   */
  endAbandoned(): void {
    for (let next = this.abandoned.shift(); next; next = this.abandoned.shift()) this.drop(next.type, next.pointer)
  }

  /** Lets go of everything, the newest first. An object's `release` may make the host dispose another. */
  disposeAll(): void {
    for (const [pointer, holding] of [...this.holdings].reverse()) {
      if (holding.handles === 0) continue
      holding.handles = 0
      this.holdings.delete(pointer)
      this.drop(holding.type, pointer)
    }
  }

  private checked(state: HandleState): HandleState {
    const { name } = state.type
    if (state.owner !== this) throw new XieXieError(`the handle of ${name} belongs to another instance`)
    if (!this.isGood(state))
      throw new XieXieError(
        `the handle of ${name} ${this.script.ending ? 'belongs to an instance that has ended' : 'has been disposed'}`,
      )
    return state
  }

  private isGood({ holding }: HandleState): boolean {
    return !this.script.ending && holding !== undefined && holding.handles > 0
  }

  private addOwners(pointer: number, change: number): number {
    const { words } = this.script.machine
    if (pointer < 0 || pointer > words.byteLength) throw new BytecodeError('a pointer lies outside the memory')
    return (words[(pointer + HEADER.owners) >> 2] += change)
  }

  private dispose(state: HandleState): void {
    if (!this.isGood(state)) return
    const { pointer } = state
    const holding = state.holding!
    state.holding = undefined
    if (--holding.handles > 0) return
    this.holdings.delete(pointer)
    if (this.addOwners(pointer, 0) > 1) this.addOwners(pointer, -1)
    else if (this.script.isOpen) this.drop(holding.type, pointer)
    else this.abandoned.push({ pointer, type: holding.type })
  }

  private drop(type: number, pointer: number): void {
    this.script.drop(this.script.callables.methods.get(type)!.get('#drop')!.targets[0], pointer)
  }

  private handleFor(state: HandleState): Handle {
    const { script } = this
    const { type, typeIndex } = state
    const methods = script.callables.methods.get(typeIndex)
    if (!methods?.has('#drop'))
      throw new XieXieError(`this bytecode has no handles of ${type.name}; make it with 'xxvm compile --exports'`)

    // A generator is stored as a `proc` is, but has a method as an object does.
    const isProc = type.isProc && !methods.has('next')

    const choose = (name: unknown, first: unknown, second: unknown): Call => {
      this.checked(state)
      const overloads = name === '#drop' ? undefined : methods.get(name as string)
      if (overloads) return { ...chooseCall(script, overloads, first, second), receiver: handle }
      throw new TypeError(
        isProc
          ? `a host cannot call a ${type.name}`
          : `${type.name} has no method '${String(name)}' that a host can call`,
      )
    }
    const call = (name: unknown, first?: unknown, second?: unknown) => script.call(choose(name, first, second))
    const callAsync = (name: unknown, ...rest: unknown[]) =>
      script.scheduler.callWith((first, second) => choose(name, first, second), rest)
    const dispose = () => this.dispose(state)
    const handle = Object.assign(isProc ? (...values: unknown[]) => call('call', values) : {}, {
      type: type.name,
      call: isProc ? call.bind(undefined, 'call') : call,
      callAsync: isProc ? callAsync.bind(undefined, 'call') : callAsync,
      dispose,
      [DISPOSE]: dispose,
    })
    Object.defineProperty(handle, 'alive', { get: () => this.isGood(state) })
    return new Secret(handle, state) as unknown as Handle
  }
}
