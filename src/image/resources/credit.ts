// A source's credit is written in HTML, and drawn as plain text.

const MAX_HTML_LENGTH = 4000
const ENTITIES: Record<string, string> = {
  ...{ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' },
  ...{ copy: '©', reg: '®', trade: '™', middot: '·', bull: '•', ndash: '–', mdash: '—' },
  ...{ lsquo: '‘', rsquo: '’', szlig: 'ß', oslash: 'ø', Oslash: 'Ø', aelig: 'æ', AElig: 'Æ' },
}

/** Most other entities are a letter and the name of its accent, as in `eacute`. */
const ACCENTS: Record<string, string> = {
  ...{ grave: '\u0300', acute: '\u0301', circ: '\u0302', tilde: '\u0303' },
  ...{ uml: '\u0308', ring: '\u030a', caron: '\u030c', cedil: '\u0327' },
}

export function plainCredit(html: unknown): string | undefined {
  if (typeof html !== 'string') return undefined
  const text = html
    .slice(0, MAX_HTML_LENGTH)
    .replace(/<(script|style)\b.*?<\/\1>|<br\b[^<>]*>|(?<=<\/a>)(?=<a\b)/gis, ' ')
    .replace(/<\/?[a-z][^<>]*>/gi, '')
    .replace(/&(#x[\da-f]+|#\d+|[a-z]+);/gi, (entity, name: string) => characterOf(name) ?? entity)
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim() || undefined
}

function characterOf(name: string): string | undefined {
  if (Object.hasOwn(ACCENTS, name.slice(1))) return (name[0] + ACCENTS[name.slice(1)]).normalize()
  const known = [name, name.toLowerCase()].find((each) => Object.hasOwn(ENTITIES, each))
  if (name[0] !== '#') return known && ENTITIES[known]
  const code = Number(`0${name.slice(1)}`)
  return code <= 0x10ffff ? String.fromCodePoint(code) : undefined
}
