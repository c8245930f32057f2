import { readFileSync } from 'node:fs'
import { zip } from './shapefile.ts'

export const tableFile = (name: string) => readFileSync(`test/fixtures/tables/${name}`)
export const propertiesOf = ({ features }) => features.map(({ properties }) => properties)

/** The least that is an xlsx file. */
export function workbook(rows: string, strings = '', level: 0 | 1 = 1) {
  const link = (id: string, type: string) => `<Relationship Id="${id}" Type="/${type}" Target="${id}.xml"/>`
  const files = {
    'xl/workbook.xml': '<workbook><sheets><sheet name="S" r:id="sheet"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': `<a>${link('sheet', 'worksheet')}${link('strings', 'sharedStrings')}</a>`,
    'xl/sheet.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
    'xl/strings.xml': `<sst>${strings}</sst>`,
  }
  return zip(files, level)
}
