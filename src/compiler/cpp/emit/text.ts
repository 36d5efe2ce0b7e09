/** Text from the program, made safe to stand in C or C++ source. */

const ESCAPES: Record<number, string> = { 9: '\\t', 10: '\\n', 34: '\\"', 92: '\\\\' }
const QUESTION_MARK = 63

/** The result is ASCII. An octal escape has three digits, so a digit after it stays a character of its own. */
export function stringLiteral(text: string | Uint8Array): string {
  const bytes = typeof text === 'string' ? Buffer.from(text) : text
  let literal = '"'
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index]
    if (byte in ESCAPES) literal += ESCAPES[byte]
    // Two question marks could start a trigraph.
    else if (byte === QUESTION_MARK && bytes[index - 1] === QUESTION_MARK) literal += '\\?'
    else if (byte >= 32 && byte < 127) literal += String.fromCharCode(byte)
    else literal += `\\${byte.toString(8).padStart(3, '0')}`
  }
  return `${literal}"`
}

/** One line that can neither end a comment of either kind nor join the next line to it. */
export function commentText(text: string): string {
  return text
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')
    .replace(/\?(?=\?)|\*(?=\/)|\/(?=\*)/g, '$& ')
    .replace(/[\\\s]+$/, '')
}
