import { readdirSync, readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { useCommand } from '../support/command.ts'
import { workbook } from '../support/tables.ts'

const folder = useCommand()
const commandsIn = (page: string) =>
  Array.from(readFileSync(page, 'utf8').matchAll(/```sh\n(.*?)```/gs), ([, script]) => script.replaceAll('npx ', ''))
const cellOf = (text: string) => `<c t="str"><v>${text}</v></c>`
const sheetOf = (rows: string[]) =>
  workbook(rows.map((row) => `<row>${row.split(',').map(cellOf).join('')}</row>`).join(''))

it('runs the commands of the page for Office', () => {
  const vertices = ['ZE1', 'ZE2'].flatMap((name, at) =>
    ['1,60.1,-1.2', '3,60,-1.1', '2,60.1,-1.1'].map((row) => `${name},Town,${row}${at}`),
  )
  const { sh, path } = folder({
    'districts.xlsx': sheetOf(['District,Town,Point,Lat,Lon', ...vertices]),
    'sales.xlsx': sheetOf(['District,Sales', 'ze1,5', 'ze2,9']),
  })
  expect(commandsIn('docs/office.md').map((script) => sh(script).status)).toEqual([0, 0, 0])
  expect(readFileSync(path('maps.csv'), 'utf8')).toContain('id,District,Town,file\r\nZE1,ZE1,Town,maps/ZE1.png\r\n')
  expect(readFileSync(path('links.csv'), 'utf8')).toMatch(/\nZE2,ZE2,Town,"?https:/)
  expect([readdirSync(path('maps')), readFileSync(path('sales.png'))[1]]).toEqual([['ZE1.png', 'ZE2.png'], 0x50])
})

it('runs the command of the page on tables', () => {
  const { stdout, stderr } = folder().sh(commandsIn('docs/tables.md')[0])
  expect([JSON.parse(stdout).features.map(({ id }) => id), stderr]).toEqual([['A', 'B'], ''])
})
