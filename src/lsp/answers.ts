/** Hovers, completions and signatures as the protocol has them, using only what the client has said that it takes. */
import {
  CompletionItemKind as Kind,
  MarkupKind,
  type CompletionClientCapabilities,
  type CompletionItem,
  type HoverClientCapabilities,
  type MarkupContent,
  type SignatureHelp,
  type SignatureHelpClientCapabilities,
  type SignatureInformation,
} from 'vscode-languageserver/node'
import type { Completion, CompletionKind } from './language/completion.js'
import type { Description } from './language/describe.js'
import type * as language from './language/signature.js'

/** A client lists its formats with the one that it prefers first. */
const formatOf = (formats: MarkupKind[] | undefined): MarkupKind | undefined => formats?.find(MarkupKind.is)

function documentationIn(formats: MarkupKind[] | undefined, value?: string): MarkupContent | string | undefined {
  if (!value) return undefined
  return formatOf(formats) === MarkupKind.Markdown ? { kind: MarkupKind.Markdown, value } : value
}

export function toHover({ code, documentation }: Description, client?: HoverClientCapabilities): MarkupContent {
  const kind = formatOf(client?.contentFormat) ?? MarkupKind.PlainText
  // The fence must be longer than any run of backquotes in a default's string.
  const fence = '`'.repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map(({ length }) => length)) + 1)
  const head = kind === MarkupKind.Markdown ? `${fence}xiexie\n${code}\n${fence}` : code
  return { kind, value: documentation ? `${head}\n\n${documentation}` : head }
}

/** The second is for a client that lists no kinds, and so knows only those up to `Reference`. */
const KINDS: Record<CompletionKind, [Kind, Kind?]> = {
  label: [Kind.Property],
  variable: [Kind.Variable],
  constant: [Kind.Constant, Kind.Variable],
  field: [Kind.Field],
  procedure: [Kind.Function],
  method: [Kind.Method],
  class: [Kind.Class],
  interface: [Kind.Interface],
  module: [Kind.Module],
  enum: [Kind.Enum],
  enumMember: [Kind.EnumMember, Kind.Value],
  type: [Kind.TypeParameter, Kind.Class],
  keyword: [Kind.Keyword],
}

export function toCompletionItems(found: Completion[], client?: CompletionClientCapabilities): CompletionItem[] {
  const { documentationFormat, labelDetailsSupport } = client?.completionItem ?? {}
  return found.map(({ name, kind, text, code, documentation }, position) => {
    const [exact, older = exact] = KINDS[kind]
    const item = {
      label: name,
      kind: client?.completionItemKind?.valueSet ? exact : older,
      detail: code,
      documentation: documentationIn(documentationFormat, documentation),
    }
    if (kind !== 'label') return item
    const labelDetails = labelDetailsSupport ? { detail: ':' } : undefined
    return { ...item, labelDetails, insertText: text ?? name, sortText: `!${String(position).padStart(4, '0')}` }
  })
}

export function toSignatureHelp(
  { signatures, likeliest }: language.SignatureHelp,
  client?: SignatureHelpClientCapabilities,
): SignatureHelp {
  const { documentationFormat, parameterInformation, activeParameterSupport, noActiveParameterSupport } =
    client?.signatureInformation ?? {}
  const converted = signatures.map(({ code, documentation, parameters, active }): SignatureInformation => {
    // To a client of version 3.17, an index that is absent or out of range means the first parameter. So where none is
    // active, it is pointed at one more, which has no text to highlight.
    const needsBlank = active === undefined && !noActiveParameterSupport && parameters.length > 0
    const listed = needsBlank ? [...parameters, { start: code.length - 1, end: code.length - 1 }] : parameters
    return {
      label: code,
      documentation: documentationIn(documentationFormat, documentation),
      parameters: listed.map(({ start, end, documentation }) => ({
        label: parameterInformation?.labelOffsetSupport ? [start, end] : code.slice(start, end),
        documentation: documentationIn(documentationFormat, documentation),
      })),
      activeParameter: needsBlank ? parameters.length : (active ?? (noActiveParameterSupport ? null : undefined)),
    }
  })
  return {
    signatures: activeParameterSupport ? converted : converted.map(({ activeParameter, ...rest }) => rest),
    activeSignature: likeliest,
    activeParameter: converted[likeliest].activeParameter,
  }
}
