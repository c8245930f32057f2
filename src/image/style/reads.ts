// What an expression reads of a feature. Features that are alike in that need be evaluated only once.

const OLD_COMPARISONS = ['==', '!=', '<', '<=', '>', '>=', 'in', '!in']
export const TOKEN = /\{([^{}]+)\}/g

export class Reads {
  /** For each property, whether its value counts, or only that it is there. */
  readonly properties = new Map<string, 'value' | 'presence'>()
  hasAllProperties = false
  hasId = false
  hasGeometry = false
  /** Whether it asks which images the sprites have. */
  hasImages = false

  /** Too much may be noted, which costs only time. */
  add(expression: unknown): this {
    if (typeof expression === 'string') for (const [, name] of expression.matchAll(TOKEN)) this.#note(name, 'value')
    if (typeof expression !== 'object' || !expression) return this
    if (Array.isArray(expression)) this.#addCall(expression)
    else if ('property' in expression) this.#note(String(expression.property), 'value')
    for (const child of Object.values(expression)) this.add(child)
    return this
  }

  #addCall([operator, first]: unknown[]): void {
    const isNamed = typeof first === 'string'
    if (operator === 'within' || operator === 'distance') this.hasGeometry = true
    else if (operator === 'image') this.hasImages = true
    else if (operator === 'id' || first === '$id') this.hasId = true
    else if (operator === 'has' || operator === '!has') isNamed ? this.#note(first, 'presence') : this.#noteAll()
    else if (operator === 'get') isNamed ? this.#note(first, 'value') : this.#noteAll()
    else if (operator === 'properties') this.#noteAll()
    else if (isNamed && OLD_COMPARISONS.includes(operator as string)) this.#note(first, 'value')
  }

  #noteAll(): void {
    this.hasAllProperties = true
  }

  #note(name: string, need: 'value' | 'presence'): void {
    if (this.properties.get(name) !== 'value') this.properties.set(name, need)
  }
}
