/** The dispatch loop with all that it works on. Where the machine starts small, so does that, and it grows as needed. */
import { remembering } from '../faults.js'
import { createDispatch, createViews, Stack, State, type Dispatch, type Exit, type Views } from './dispatch.js'
import { growCode, originOf, type Image } from './image.js'
import { rehearsedDispatch } from './rehearsal.js'
import { unshare } from './sharing.js'

/** V8 keeps a typed array of up to 64 bytes inside its own heap, which is far quicker to make. */
const FIRST_CALLS = 16
const MOST_CALLS = Stack.maxDepth + Stack.spareCalls

export class Loop {
  readonly state: Int32Array
  /** The return record of each running call. */
  calls: Int32Array
  private views: Views | undefined = undefined
  private dispatch: Dispatch | undefined = undefined
  /** The array that the views of the code are over. */
  private code: Int32Array | undefined = undefined
  private isRehearsed = false

  constructor(private readonly image: Image) {
    this.state = image.observed ? new Int32Array(new SharedArrayBuffer(4 * State.size)) : new Int32Array(State.size)
    this.calls = new Int32Array(image.machine.startsSmall ? FIRST_CALLS : MOST_CALLS)
  }

  run(): Exit {
    const { image } = this
    if (this.code !== image.code || this.views!.i32 !== image.machine.words) {
      const views = this.renewViews()
      this.dispatch = this.isRehearsed ? rehearsedDispatch(image, views) : createDispatch(views)
    }
    return this.dispatch!()
  }

  /** Adds to a fault's call stack the calls between two depths, innermost first. */
  addCallers(positions: number[], base: number, depth: number): void {
    const originOfRecord = remembering((record) => originOf(this.image, record))
    while (--depth > base) positions.push(originOfRecord(this.calls[depth]))
  }

  isFull(): boolean {
    return this.state[State.depth] >= this.calls.length - Stack.spareCalls
  }

  /** For when a call has found no room. Gives whether there is more now. */
  makeRoom(): boolean {
    return this.isFull() ? this.growCalls(4 * this.calls.length) : this.image.machine.enlarge()
  }

  /** V8 compiles the arrays into the optimised loop and starts over if one is replaced, so they all grow first. */
  rehearse(): void {
    this.image.machine.enlarge()
    unshare(this.image)
    growCode(this.image)
    // The records take 4 MiB at most, and few programs nest deeply, so a host's instance gets a part.
    this.growCalls(MOST_CALLS >> 4)
    this.isRehearsed = true
    this.code = undefined
  }

  private growCalls(length: number): boolean {
    if (Math.min(length, MOST_CALLS) <= this.calls.length) return false
    const calls = new Int32Array(Math.min(length, MOST_CALLS))
    calls.set(this.calls)
    this.calls = calls
    this.code = undefined
    return true
  }

  private renewViews(): Views {
    this.code = this.image.code
    return (this.views = createViews(this.image, this.calls, this.state))
  }
}
