/** The parser's own message is not passed on, as it quotes the text, which may hold a key. */
export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(text)
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined
  } catch {
    return undefined
  }
}

/** Such as ": it goes wrong on line 3", or nothing if the platform's parser does not say where. */
export function whereBroken(text: string): string {
  try {
    JSON.parse(text)
  } catch (error) {
    const position = /position (\d+)/.exec((error as Error).message)?.[1]
    if (position) return `: it goes wrong on line ${text.slice(0, Number(position)).split('\n').length}`
  }
  return ''
}
