/** A program with its input, as an example, a link or the browser's storage holds it. */

export interface Sketch {
  source: string
  arguments: string
  input: string
}

const PREFIX = '#program='

/** A short link could otherwise unpack to gigabytes. */
const MOST_BYTES = 1 << 20

/** Gives nothing unless the text is a sketch in JSON. */
export function parseSketch(json: string): Sketch | undefined {
  try {
    const { source, arguments: words = '', input = '' } = JSON.parse(json)
    return [source, words, input].every((part) => typeof part === 'string')
      ? { source, arguments: words, input }
      : undefined
  } catch {
    return undefined
  }
}

export const isLink = (fragment: string): boolean => fragment.startsWith(PREFIX)

/** It goes in the fragment, which a browser never sends to a server. Gives nothing for a sketch that is too large. */
export async function fragmentOf(sketch: Sketch): Promise<string | undefined> {
  const json = new Blob([JSON.stringify(sketch)])
  if (json.size > MOST_BYTES) return undefined
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer()
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(''))
  return PREFIX + base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

/** Gives nothing for a link that is damaged. */
export async function sketchIn(fragment: string): Promise<Sketch | undefined> {
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll('-', '+').replaceAll('_', '/'))
    let size = 0
    const bounded = new TransformStream<Uint8Array, Uint8Array>({
      transform: (chunk, next) => ((size += chunk.length) > MOST_BYTES ? next.error() : next.enqueue(chunk)),
    })
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]).stream()
    return parseSketch(
      await new Response(packed.pipeThrough(new DecompressionStream('deflate')).pipeThrough(bounded)).text(),
    )
  } catch {
    return undefined
  }
}

/** Splits at spaces, but for those between quotes. */
export const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'))
