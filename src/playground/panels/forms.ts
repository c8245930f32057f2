// Ties each control to the option of its name, in the part of the document that its form is named for.
import { type Doc, FORMS, type FormName, withOption } from '../state/document.ts'
import type { History } from '../state/history.ts'

export type Control = HTMLInputElement | HTMLSelectElement

export function controlsOf(form: FormName): Control[] {
  return [...(document.forms.namedItem(form)?.elements ?? [])].filter(
    (each): each is Control => !!each.getAttribute('name'),
  )
}

export function labelOf(control: Control): string {
  return control.labels?.[0]?.firstChild?.textContent?.trim() ?? control.name
}

/** A value as the control shows it. Nothing, if it is a menu that lacks it. */
export function textOf(control: Control, value: string): string | undefined {
  return 'options' in control ? [...control.options].find((option) => option.value === value)?.text : value
}

/** Keeps the menu if it has these already, as replacing them would close it. */
export function offer(list: HTMLElement, choices: [value: string, text: string][]): void {
  const key = JSON.stringify(choices)
  if (list.dataset.choices !== key) list.replaceChildren(...choices.map(([value, text]) => new Option(text, value)))
  list.dataset.choices = key
}

export function connectForms(history: History): void {
  document.addEventListener('submit', (event) => event.preventDefault())
  for (const form of FORMS) {
    for (const control of controlsOf(form)) {
      control.addEventListener('input', () => {
        const { name, type, value, checked } = control as HTMLInputElement
        const doc = withOption(history.doc, form, name, type === 'checkbox' && !checked ? '' : value)
        if (form === 'view') history.amend(doc)
        else history.change(doc, ['select-one', 'checkbox'].includes(type) ? undefined : `${form} ${name}`)
      })
    }
  }
  history.watch(showForms)
}

export function showForms(doc: Doc): void {
  for (const form of FORMS) for (const control of controlsOf(form)) showValue(control, doc[form][control.name] ?? '')
  // Such as data-when="view.tab=picture url".
  for (const part of document.querySelectorAll<HTMLElement>('[data-when]')) {
    const [form, name, values] = (part.dataset.when as string).split(/[.=]/)
    part.hidden = !values.split(' ').includes(doc[form as FormName][name])
  }
  Object.assign(document.body.dataset, doc.view)
}

/** Where nothing was chosen, the picture's menus show what it has, which a pasted URL may have decided. */
export function showDefaults(doc: Doc, used: Record<string, string | undefined>): void {
  for (const control of controlsOf('picture')) showValue(control, doc.picture[control.name] ?? used[control.name] ?? '')
}

/** A menu that lacks the value shows its first choice, which is the default. */
function showValue(control: Control, value: string): void {
  if ('options' in control)
    control.selectedIndex = Math.max(
      0,
      [...control.options].findIndex((option) => option.value === value),
    )
  else if (control.type === 'radio' || control.type === 'checkbox') control.checked = control.value === value
  // Setting the same text would move the caret.
  else if (control.value !== value) control.value = value
}
