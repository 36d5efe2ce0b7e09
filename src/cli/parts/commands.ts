/** The bundle for every command line but a well-formed `xxvm run`. */
import { CommanderError } from 'commander'
import { compileToBytecode } from '../../compiler/pipeline.js'
import { defineCommands } from '../command-line.js'
import { reportFailure, STATUS } from '../failure.js'
import { SAMPLE } from './sample.baked.js'

export async function main(words: string[]): Promise<number | undefined> {
  let status: number | undefined
  try {
    await defineCommands((given) => (status = given)).parseAsync(words, { from: 'user' })
    return status
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.success : STATUS.usage
    return reportFailure(error)
  }
}

export function warmUp(): void {
  defineCommands(() => {})
  compileToBytecode(SAMPLE)
}
