// Arabic letters join. A glyph server has no rules for that, but has a code point for each joined form.

const ARABIC = /[\u0620-\u06ff]/
const MARK = /\p{Mn}/u
const [ISOLATED, FINAL, INITIAL, MEDIAL] = [0, 1, 2, 3]
const LAM = '\u0644'
/** The tatweel and the zero-width joiner join on both sides, and have one form. */
const JOINERS = '\u0640\u200d'
/** Unicode lists a letter's forms together, in the order above. The last of these blocks has the lam-alef ligatures. */
const BLOCKS = [
  [0xfb50, 0xfbb1],
  [0xfbd3, 0xfbe7],
  [0xfbfc, 0xfbff],
  [0xfe80, 0xfefc],
]

let forms: Map<string, string[]> | undefined

/** A letter with two forms joins only the one before it. */
function formsOfLetters(): Map<string, string[]> {
  const found = new Map<string, string[]>([...JOINERS].map((joiner) => [joiner, Array(4).fill(joiner)]))
  for (const [first, last] of BLOCKS) {
    for (let code = first; code <= last; code++) {
      const form = String.fromCharCode(code)
      const letter = form.normalize('NFKC')
      found.set(letter, [...(found.get(letter) ?? []), form])
    }
  }
  // The alef maksura's other two forms were added later, and apart.
  found.get('\u0649')?.push('\ufbe8', '\ufbe9')
  return found
}

export function joinArabic(text: string): string {
  if (!ARABIC.test(text)) return text
  forms ??= formsOfLetters()
  const characters = [...text]
  const letters = characters.flatMap((character, at) => (MARK.test(character) ? [] : { at, letter: character }))
  let isJoined = false
  for (let index = 0; index < letters.length; index++) {
    const { at, letter } = letters[index]
    const ligature = letter === LAM && letters[index + 1] && forms.get(LAM + letters[index + 1].letter)
    if (ligature) characters[letters[++index].at] = ''
    const own = ligature || forms.get(letter)
    const joinsNext: boolean = own?.length === 4 && (forms.get(letters[index + 1]?.letter)?.length ?? 0) > 1
    if (own) characters[at] = own[joinsNext ? (isJoined ? MEDIAL : INITIAL) : isJoined ? FINAL : ISOLATED]
    isJoined = joinsNext
  }
  return characters.join('')
}
