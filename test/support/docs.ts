import { readFileSync } from 'node:fs'

/** The first example on a page that has `text` in it. */
export function example(page: string, text: string) {
  const blocks = Array.from(readFileSync(page, 'utf8').matchAll(/^```\w+\n(.*?)^```/gms), ([, code]) => code)
  const found = blocks.find((code) => code.includes(text))
  if (!found) throw new Error(`${page} has no example with ${text}`)
  return found
}
