export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T
}

/** Text in `children` stays text. */
export function element(tag: string, ...children: (string | Node)[]): HTMLElement {
  const made = document.createElement(tag)
  made.append(...children)
  return made
}

export function button(text: string, className: string, onclick: () => void): HTMLElement {
  return Object.assign(element('button', text), { type: 'button', className, onclick })
}

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob)
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/** With no blob, it hides the image. The one that it showed before is freed. */
export function showBlob(image: HTMLImageElement, blob: Blob | undefined): void {
  const old = image.src
  if (blob) image.src = URL.createObjectURL(blob)
  else image.removeAttribute('src')
  // Not at once, as it may still be loading.
  setTimeout(() => URL.revokeObjectURL(old), 10_000)
}

export function withCommas(count: number): string {
  return count.toLocaleString('en')
}

/** "1 point", "2,398 points". */
export function countWithNoun(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`
}
