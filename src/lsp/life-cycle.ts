/** The server serves between `initialize` and `shutdown`. Outside that, requests are refused and notifications dropped. */
import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type RequestMessage,
  type ResponseMessage,
} from 'vscode-languageserver/node'

export class LifeCycle implements MessageStrategy {
  private stage: 'new' | 'serving' | 'ended' = 'new'

  constructor(private readonly writer: MessageWriter) {}

  get isServing(): boolean {
    return this.stage === 'serving'
  }

  get hasEnded(): boolean {
    return this.stage === 'ended'
  }

  handleMessage: MessageStrategy['handleMessage'] = (message, next) => {
    if (Message.isNotification(message)) return this.isServing || message.method === 'exit' ? next(message) : undefined
    if (!Message.isRequest(message)) return next(message)
    const error = this.refusalOf(message)
    if (error) {
      const response: ResponseMessage = { jsonrpc: '2.0', id: message.id, error }
      return this.writer.write(response).catch(() => {})
    }
    if (message.method === 'initialize') this.stage = 'serving'
    if (message.method === 'shutdown') this.stage = 'ended'
    return next(message)
  }

  private refusalOf({ method, params }: RequestMessage): ResponseMessage['error'] {
    if (this.hasEnded) return { code: ErrorCodes.InvalidRequest, message: 'the server has been shut down' }
    if (method !== 'initialize') {
      return this.isServing ? undefined : { code: ErrorCodes.ServerNotInitialized, message: "'initialize' comes first" }
    }
    if (this.isServing) return { code: ErrorCodes.InvalidRequest, message: "'initialize' may be sent only once" }
    const hasCapabilities = params && 'capabilities' in params && params.capabilities
    return hasCapabilities ? undefined : { code: ErrorCodes.InvalidParams, message: "'capabilities' is missing" }
  }
}
