// The text that can be copied.
import { type FormatName, type Model, write } from '../library.ts'

export interface Fitted {
  model: Model
  url?: string
  /** As the HTTP API would be given them. */
  options: Record<string, string>
  fileName?: string
  content: string | Uint8Array
}

/** `kind` is "url", "curl" or a format. */
export function outputOf(
  kind: string,
  usesPlus: boolean,
  fitted: Fitted,
  onWarning: (message: string) => void,
): string {
  if (kind === 'url') return fitted.url ?? ''
  if (kind === 'curl') return curlLine(fitted)
  const text = write(fitted.model, kind as FormatName, { onWarning })
  return kind === 'wkt' && usesPlus ? text.replaceAll(' ', '+') : text
}

function curlLine({ options, fileName, content }: Fitted): string {
  const address = new URL(`v1/url?${new URLSearchParams(options)}`, location.href).href
  const body = fileName ? `--data-binary ${shellQuoted(`@${fileName}`)}` : `--data-raw ${shellQuoted(String(content))}`
  return `curl ${body} ${shellQuoted(address)}`
}

function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`
}
