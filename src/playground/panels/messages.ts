// Shows the library's messages in the page's own terms: an option's name becomes a link to its control.
import { withoutRaising } from '../../library.ts'
import { button, element } from '../dom.ts'
import { FORMS } from '../state/document.ts'
import { type Control, controlsOf, labelOf, textOf } from './forms.ts'

/** Quoted text, which is the user's and stays as it is; `name=value`; or a bare name, where it can be no ordinary word. */
const MENTION =
  /"(?:[^"\\]|\\.)*"|\b(\w+)=("(?:[^"\\]|\\.)*"|(?:[\w/:-]|\.(?=\w))*)|(^\w+(?= is )|\b[a-z]+[A-Z]\w+\b|(?<=Leave out |index as )\w+(?=\.))/g
/** Advice that the page has no control for. */
const UNUSABLE = / (Use method=best|The glyphs option)[^.]*\.|, or the glyphs option/g
const ICON_HOSTS = /is not in iconHosts, or a service's ICON_HOSTS/

export function messageOf(text: string): (string | Node)[] {
  const plain = withoutRaising(text)
    .replace(UNUSABLE, '')
    .replace(ICON_HOSTS, 'is not a host that icons are fetched from')
    .replace(/\b([Pp])ass\b(?=[^."]*\w(=| as feature))/g, (_, first) => (first === 'P' ? 'Use' : 'use'))
  const pieces: (string | Node)[] = []
  let end = 0
  for (const { 0: whole, 1: name, 2: value, 3: bare, index } of plain.matchAll(MENTION)) {
    const control = controlNamed(name ?? bare)
    if (!control) continue
    pieces.push(plain.slice(end, index), linkTo(control, value?.startsWith('"') ? JSON.parse(value) : value))
    end = index + whole.length
  }
  return [...pieces, plain.slice(end)]
}

/** Each message is text, or is made already. A list that would look the same is left alone, so that a click is not lost. */
export function showMessages(list: HTMLElement, messages: readonly (string | Node[])[]): void {
  const items = [...new Set(messages)].map((each) =>
    element('li', ...(typeof each === 'string' ? messageOf(each) : each)),
  )
  if (items.map(({ outerHTML }) => outerHTML).join('') !== list.innerHTML) list.replaceChildren(...items)
}

/** Where two forms have one of that name, it is the one on view. */
function controlNamed(name: string | undefined): Control | undefined {
  const found = FORMS.flatMap(controlsOf).filter((control) => control.name === name)
  return found.find((control) => !control.closest('[hidden]')) ?? found[0]
}

/** A click makes the choice that it names, or else goes to the control. */
function linkTo(control: Control, value: string | undefined): string | Node {
  const text = value && textOf(control, value)
  if (text && control.value === value)
    return 'options' in control && control.name !== 'scale' ? text : `${labelOf(control)} ${text}`
  return button(text ? `${labelOf(control)}: ${text}` : labelOf(control), 'link', () => {
    if (text) {
      control.value = value
      control.dispatchEvent(new Event('input'))
    }
    control.closest('details')?.setAttribute('open', '')
    control.focus()
  })
}
