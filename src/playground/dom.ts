export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T
}

/** A form's filled-in fields, by name. */
export function valuesOf(id: string): Record<string, string> {
  const entries = [...new FormData(byId<HTMLFormElement>(id))].map(([name, value]) => [name, String(value).trim()])
  return Object.fromEntries(entries.filter(([, value]) => value))
}

export function element(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text })
}

export function withCommas(count: number): string {
  return count.toLocaleString('en')
}
