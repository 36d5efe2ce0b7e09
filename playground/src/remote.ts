/** A worker, as the page sees it. */
import type { Question, Reply, Services } from './worker/index.js'
import type { Printed } from './worker/output.js'

export class Stopped extends Error {}

export class Remote {
  private worker: Worker | undefined
  private readonly waiting = new Map<number, { resolve(answer: never): void; reject(error: Error): void }>()
  private lastId = 0

  constructor(private readonly print?: (printed: Printed) => void) {
    this.start()
  }

  private start(): Worker {
    const worker = (this.worker = new Worker('worker.js'))
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (!('id' in data)) return this.print?.(data)
      const waiting = this.waiting.get(data.id)
      this.waiting.delete(data.id)
      if (data.failure === undefined) waiting?.resolve(data.answer as never)
      else waiting?.reject(new Error(data.failure))
    }
    // It is started again only when it is next needed, since it may be unable to start at all.
    worker.onerror = ({ message }) => this.end(new Error(message || 'the compiler could not be loaded'))
    return worker
  }

  private end(reason: Error): void {
    if (this.worker) Object.assign(this.worker, { onmessage: null, onerror: null }).terminate()
    this.worker = undefined
    for (const { reject } of this.waiting.values()) reject(reason)
    this.waiting.clear()
  }

  ask<Service extends keyof Services>(
    service: Service,
    ...values: Parameters<Services[Service]>
  ): Promise<ReturnType<Services[Service]>> {
    const id = ++this.lastId
    ;(this.worker ?? this.start()).postMessage({ id, service, values } satisfies Question)
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }))
  }

  /** Ends whatever it is doing. Each open question fails with `Stopped`. */
  stop(): void {
    this.end(new Stopped())
    this.start()
  }
}
