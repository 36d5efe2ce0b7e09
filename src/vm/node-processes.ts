import { HOST_ERRORS, type Command, type Ended } from './host.js'
import { hostErrorOf, loadModule } from './node-system.js'

/** What one buffer of the VM can hold, less the reply's other fields. */
const MOST_OUTPUT = 2 ** 31 - 64

const NOTHING = new Uint8Array(0)

/** Runs a program to its end, with no shell. Its environment is `inherited` and the command's own variables. */
export function runProcess(command: Command, inherited: Readonly<Record<string, string | undefined>>): Ended | number {
  const { words, variables, directory, input, capture, timeout } = command
  if (!words[0]) return HOST_ERRORS.notFound
  const added = variables.map((variable) => {
    const equals = variable.indexOf('=')
    return [variable.slice(0, equals), variable.slice(equals + 1)] as const
  })
  const shown = capture ? 'pipe' : 'inherit'
  const { error, status, signal, stdout, stderr } = loadModule('child_process').spawnSync(words[0], words.slice(1), {
    cwd: directory || undefined,
    env: { ...inherited, ...Object.fromEntries(added) },
    input: input.length > 0 ? input : undefined,
    stdio: [input.length > 0 ? 'pipe' : capture ? 'ignore' : 'inherit', shown, shown],
    // To Node, 0 is no limit.
    timeout: timeout === Infinity ? 0 : Math.max(Math.ceil(timeout * 1000), 1),
    killSignal: 'SIGKILL',
    maxBuffer: MOST_OUTPUT,
    windowsHide: true,
  })
  const code = (error as NodeJS.ErrnoException | undefined)?.code
  // A program is free to end without reading its input.
  if (code !== undefined && !['EPIPE', 'ECONNRESET', 'EOF'].includes(code)) return hostErrorOf(code)
  return {
    status: signal ? 128 + loadModule('os').constants.signals[signal] : (status ?? 0),
    output: stdout ?? NOTHING,
    errors: stderr ?? NOTHING,
  }
}
