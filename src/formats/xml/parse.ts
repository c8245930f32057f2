import sax from 'sax'
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { checkDepth, LIMITS } from '../../limits.ts'
import { quote } from '../../wording.ts'
import { headOf, SHORT_TEXT, textChunks } from '../text/encoding.ts'
import { compact, TextBuilder } from '../text/long-text.ts'
import { parseDecimal } from '../text/numbers.ts'
import { Tally } from '../text/tally.ts'
import { escapeXml } from './escape.ts'

/** A long text is handed over in small steps, so that what is made of it is collected young. */
const STEP_CHARS = 4096

const MAX_LEFT_OUT = 12

export type Attributes = Record<string, string>

/** Names arrive in lower case, without their namespace prefix. */
export interface XmlHandler {
  open(name: string, parent: string, attributes: Attributes): void
  /** `text` is the element's own, trimmed, less what `takeText` took. */
  close(name: string, parent: string, text: string): void
  /** Offered a long element's text as it grows. Gives back what it has not used. */
  takeText?(name: string, text: string): string
  /** Whether an element is prose, so that any elements inside it are part of its text. */
  holdsMarkup?(name: string): boolean
  /** Text is not trimmed. */
  keepsSpace?: true
  finish?(): void
}

/** Streams XML through a handler. A DOCTYPE is skipped, so the entities that it declares are errors when used. */
export class XmlSource {
  readonly #parser = sax.parser(true)
  readonly #format: string
  readonly #builder: ModelBuilder
  readonly #tally: Tally
  readonly #leftOut = new Set<string>()

  constructor(format: string, builder: ModelBuilder) {
    this.#format = format
    this.#builder = builder
    this.#tally = new Tally(builder.limits)
  }

  parse(bytes: Uint8Array, handler: XmlHandler): void {
    const { warn, limits } = this.#builder
    const parser = this.#parser
    const path: string[] = []
    let text = ''
    let hasRoot = false
    /** The elements that are open inside prose, each as the tag that will end it. */
    const markup: string[] = []
    const prose = new TextBuilder()
    let [length, proseLength, attributeCount] = [0, 0, 0]
    const addProse = (piece: string): void => {
      length += piece.length
      proseLength += piece.length
      this.#tally.checkText(length)
      // Markup is escaped again, and so may be longer than it was in the file.
      limits.checkScaled(proseLength, LIMITS.bytes, 'characters of text', 'Shorten its descriptions')
      prose.add(compact(piece))
    }
    const isInProse = (): boolean => !!handler.holdsMarkup?.(path.at(-1) ?? '')
    parser.onerror = ({ message }) => {
      const problem = message.split('\n')[0]
      const advice = /entity/i.test(problem)
        ? 'Entities are not expanded; write "&" as "&amp;"'
        : 'Expected well-formed XML'
      throw this.error(`${problem.replace(/\.$/, '')}. ${advice}`)
    }
    parser.onattribute = ({ name, value }) => {
      limits.checkScaled(++attributeCount, LIMITS.attributes, 'attributes in one element', 'Leave some out')
      if (value.length > SHORT_TEXT) (parser.tag.attributes as Attributes)[name] = compact(value)
    }
    parser.onopentag = (tag) => {
      attributeCount = 0
      this.#tally.addName(tag.name)
      if (isInProse()) {
        addProse(`<${tag.name}`)
        for (const [key, value] of Object.entries(tag.attributes)) addProse(` ${key}="${escapeXml(String(value))}"`)
        addProse(tag.isSelfClosing ? '/>' : '>')
        checkDepth(markup.push(tag.isSelfClosing ? '' : `</${tag.name}>`))
        return
      }
      const name = tag.name.slice(tag.name.indexOf(':') + 1).toLowerCase()
      if (path.length === 0 && hasRoot) warn('The file holds several XML documents; all were read.')
      hasRoot = true
      handler.open(name, path.at(-1) ?? '', tag.attributes as Attributes)
      checkDepth(path.push(name))
      text = ''
      length = 0
    }
    parser.ontext = (piece) => {
      if (isInProse()) return addProse(piece)
      const longer = text || handler.keepsSpace ? text + compact(piece) : piece.trimStart()
      text = handler.takeText?.(path.at(-1) ?? '', longer) ?? longer
      this.#tally.checkText(text.length)
    }
    parser.oncdata = parser.ontext
    parser.onclosetag = () => {
      if (markup.length > 0) return addProse(markup.pop() as string)
      if (length > 0) text = prose.take()
      this.#tally.addText(text.length)
      handler.close(path.pop() ?? '', path.at(-1) ?? '', handler.keepsSpace ? text : text.trim())
      text = ''
      length = 0
    }
    const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(headOf(bytes, 200))?.[1]
    for (const chunk of textChunks(bytes, warn, declared)) {
      for (let at = 0; at < chunk.length; at += STEP_CHARS) parser.write(chunk.slice(at, at + STEP_CHARS)).flush()
    }
    if (path.length > 0)
      throw this.error(`the input ends inside <${path.at(-1)?.slice(0, 40)}>. It may have been cut short`)
    if (!hasRoot) throw this.error('found no element')
    parser.close()
    handler.finish?.()
    const names = [...this.#leftOut]
    const more = names.length > MAX_LEFT_OUT ? '; and more' : ''
    if (names.length > 0) warn(`Left out of the ${this.#format}: ${names.slice(0, MAX_LEFT_OUT).join('; ')}${more}.`)
  }

  /** Counts the name of a property, and gives it back. */
  name(name: string): string {
    return this.#tally.addName(name)
  }

  /** Notes something, if anything, for the one warning that names all that the model has no place for. */
  leaveOut(what: string | undefined): void {
    if (what && this.#leftOut.size <= MAX_LEFT_OUT) this.#leftOut.add(compact(what.slice(0, 60)))
  }

  /** One that is no number is a missing one. */
  height(text: string): number {
    const value = parseDecimal(text)
    if (value === undefined && !/^(nan)?$/i.test(text)) this.leaveOut('heights that are not numbers')
    return value ?? Number.NaN
  }

  number(text: string | undefined, what: string): number {
    const value = parseDecimal(text?.trim() ?? '')
    if (value === undefined) throw this.error(`expected a number as ${what} but found ${quote(text)}`)
    return value
  }

  error(problem: string): ZetlandError {
    const [line, column] = [this.#parser.line + 1, Math.max(1, this.#parser.column)]
    return new ZetlandError('syntax-error', `${this.#format} at line ${line}, column ${column}: ${problem}.`, {
      line,
      column,
    })
  }
}
