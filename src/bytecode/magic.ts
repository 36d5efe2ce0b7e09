/** The first bytes of a bytecode file. No text starts with them, and a transfer that changes line ends damages them. */
export const MAGIC = [0x89, 0x58, 0x58, 0x42, 0x0d, 0x0a, 0x1a, 0x0a]

/** Whether the bytes are meant as bytecode, damaged or not. */
export function isBytecodeFile(bytes: Uint8Array): boolean {
  return MAGIC.slice(0, 4).every((byte, index) => bytes[index] === byte)
}
