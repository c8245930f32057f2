export const BUILT_IN_STYLES = ['light', 'dark', 'white', 'grayscale', 'black'] as const

export type BuiltInStyle = (typeof BUILT_IN_STYLES)[number]

/** Those that anyone may fetch, with no key. */
export const PUBLIC_STYLES: Record<string, string> = Object.fromEntries(
  ['liberty', 'bright', 'positron'].map((name) => [
    `openfreemap/${name}`,
    `https://tiles.openfreemap.org/styles/${name}`,
  ]),
)

export function isBuiltInStyle(style: unknown): style is BuiltInStyle {
  return BUILT_IN_STYLES.includes(style as BuiltInStyle)
}
