// A source's credit is written in HTML, and drawn as plain text.

const MAX_HTML_LENGTH = 4000
const ENTITIES: Record<string, string> = {
  ...{ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' },
  ...{ copy: '©', reg: '®', trade: '™', middot: '·', bull: '•', ndash: '–', mdash: '—' },
}

export function plainCredit(html: unknown): string | undefined {
  if (typeof html !== 'string') return undefined
  const text = html
    .slice(0, MAX_HTML_LENGTH)
    .replace(/<(script|style)\b.*?<\/\1>|<br\b[^<>]*>|(?<=<\/a>)(?=<a\b)/gis, ' ')
    .replace(/<\/?[a-z][^<>]*>/gi, '')
    .replace(/&(#x[\da-f]+|#\d+|[a-z]+);/gi, (entity, name: string) => characterOf(name.toLowerCase()) ?? entity)
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim() || undefined
}

function characterOf(name: string): string | undefined {
  if (name[0] !== '#') return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : undefined
  const code = Number(`0${name.slice(1)}`)
  return code <= 0x10ffff ? String.fromCodePoint(code) : undefined
}
