/**
 * A binary says what it was built from, so that an unchanged program is not built again and no cache is needed.
 * The stamp is a hash of all the inputs, then a seal: a hash of the binary itself, which shows any later damage.
 */
import { createHash } from 'node:crypto'

const DIGITS = 32
const BLANK_SEAL = '0'.repeat(DIGITS)

function digest(parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256')
  for (const part of parts) hash.update(`${part.length}:`).update(part)
  return hash.digest('hex').slice(0, DIGITS)
}

export function stampOf(inputs: (string | Uint8Array)[]): string {
  return `xxvm-build:${digest(inputs)}:`
}

export function stampDefinition(stamp: string): string {
  return `\n__attribute__((used)) static const char xxvmBuildStamp[] = "${stamp}${BLANK_SEAL}";\n`
}

/** Gives where the seal stands and what it should be. */
function sealOf(binary: Buffer, stamp: string): { at: number; seal: string } | undefined {
  const start = binary.indexOf(stamp)
  if (start < 0) return undefined
  const at = start + stamp.length
  // macOS signs its executables as it links them, after which no byte may change.
  const isMachO = binary.readUInt32LE(0) === 0xfeedfacf
  return { at, seal: isMachO ? BLANK_SEAL : digest([binary.subarray(0, at), binary.subarray(at + DIGITS)]) }
}

export function seal(binary: Buffer, stamp: string): Buffer {
  const found = sealOf(binary, stamp)
  if (found) binary.write(found.seal, found.at, 'latin1')
  return binary
}

export function isSealed(binary: Buffer | undefined, stamp: string): boolean {
  const found = binary && sealOf(binary, stamp)
  return found !== undefined && binary!.toString('latin1', found.at, found.at + DIGITS) === found.seal
}
