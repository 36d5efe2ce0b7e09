/** The worker. The page starts it twice: once to answer the editor, and once to run programs, so that it can be stopped. */
import { bytecode, cpp } from './compiling.js'
import * as language from './language.js'
import type { Printed } from './output.js'
import { run } from './running.js'

const SERVICES = { ...language, bytecode, cpp, run }

export type Services = typeof SERVICES

export interface Question {
  id: number
  service: keyof Services
  values: unknown[]
}

export type Reply = { id: number; answer?: unknown; failure?: string } | Printed

onmessage = ({ data: { id, service, values } }: MessageEvent<Question>) => {
  try {
    postMessage({ id, answer: (SERVICES[service] as (...values: unknown[]) => unknown)(...values) } satisfies Reply)
  } catch (error) {
    postMessage({ id, failure: String(error) } satisfies Reply)
  }
}
