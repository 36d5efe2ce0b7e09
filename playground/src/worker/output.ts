/**
 * A program's output, on its way to the page. A page that is given too much text, or too many messages, stops answering,
 * and with it the button that stops the program.
 */

export interface Printed {
  kind: 'output' | 'errors' | 'compiler' | 'remark'
  text: string
}

const MOST_BYTES = 200_000

/** This many messages may go at once, and one more for each interval that passes. Text beyond that is gathered. */
const BURST = 1000
const INTERVAL_MILLISECONDS = 20

export class Output {
  private bytesLeft = MOST_BYTES
  private allowance = BURST
  private lastWrite = performance.now()
  private gathered: Printed | undefined
  /** A character may be split between two writes. */
  private readonly decoders = { 1: new TextDecoder(), 2: new TextDecoder() }

  get lineBuffered(): boolean {
    return this.bytesLeft >= 0
  }

  write(handle: 1 | 2, bytes: Uint8Array): number {
    if (this.bytesLeft < 0) return 0
    const text = this.decoders[handle].decode(bytes.slice(0, this.bytesLeft), { stream: true })
    this.gather(handle === 1 ? 'output' : 'errors', text)
    this.bytesLeft -= bytes.length
    if (this.bytesLeft < 0) this.say('remark', `\n… only the first ${MOST_BYTES / 1000} kB of output are shown\n`)
    const now = performance.now()
    this.allowance = Math.min(this.allowance + (now - this.lastWrite) / INTERVAL_MILLISECONDS, BURST)
    this.lastWrite = now
    if (this.allowance >= 1) this.flush()
    return 0
  }

  /** For text that is not the program's own. */
  say(kind: Printed['kind'], text: string): void {
    this.gather(kind, text)
    this.flush()
  }

  private gather(kind: Printed['kind'], text: string): void {
    if (this.gathered?.kind !== kind) this.flush()
    ;(this.gathered ??= { kind, text: '' }).text += text
  }

  flush(): void {
    if (this.gathered?.text) postMessage(this.gathered)
    if (this.gathered) this.allowance--
    this.gathered = undefined
  }
}
