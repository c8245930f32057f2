// Files within the limit of 25 MB, in which one value, or one kind of value, is as large as it can be.
import { times } from './random.ts'
import { dbfFile, named, shapeFiles, zip } from './shapefile.ts'
import { workbook } from './tables.ts'

const TEN = 10_000_000
const POINT = '{"type":"Point","coordinates":[1,2]}'
const feature = (properties: string, more = '') =>
  `{"type":"Feature",${more}"properties":{${properties}},"geometry":${POINT}}`
const collection = (count: number, each: (at: number) => string) =>
  `{"type":"FeatureCollection","features":[${times(count, (at) => feature(each(at)))}]}`
const placemark = (inner: string, attributes = '') =>
  `<Placemark${attributes}>${inner}<Point><coordinates>1,2</coordinates></Point></Placemark>`
const kml = (body: string) => `<kml>${body}</kml>`
const joined = (count: number, each: (name: string) => string, glue = '') =>
  times(count, (at) => each(`a${at.toString(36)}`)).join(glue)
const keys = (count: number) => joined(count, (name) => `"${name}":1`, ',')
const shapefile = (rows: number, width: number) => {
  const fields = times(width, (at): [string, string, number] => [`F${at}`, 'C', 10])
  const dbf = dbfFile(fields, Array(rows).fill(fields.map(() => 'abcdefghij')))
  return zip(named('a', { ...shapeFiles(1, Array(rows).fill([[[1, 2]]])), dbf }))
}
const wide = (length: number) => `Ā${'a'.repeat(length)}`

/** Each with the output that is hardest for it, and whether it is past a limit. */
export const HUGE_VALUES: [name: string, make: () => string | Uint8Array, to: string, isRefused?: true][] = [
  ['a name of < to KML', () => feature(`"name":"${'<'.repeat(TEN)}"`), 'kml'],
  ['a name of < to GPX', () => feature(`"name":"${'<'.repeat(TEN)}"`), 'gpx'],
  ['a key and an id of &', () => feature(`"${'&'.repeat(5e6)}":1`, `"id":"${'&'.repeat(5e6)}",`), 'kml'],
  ['control characters to GeoJSON', () => feature(`"b":["Ā${'\x01'.repeat(TEN)}"]`), 'geojson'],
  ['control characters to Esri JSON', () => feature(`"a":{"b":"Ā${'\x01'.repeat(TEN)}"}`), 'esri'],
  ['control characters inspected', () => feature(`"a":"Ā${'\x01'.repeat(TEN)}"`), 'inspect'],
  ['escapes in wide text', () => feature(`"a":"\\n${wide(TEN)}"`), 'kml'],
  ['two such values', () => feature(`"a":"\\n${wide(TEN)}","b":"\\n${wide(TEN)}"`), 'kml', true],
  ['25 MB of wide text', () => collection(250, () => `"a":"\\n${wide(1e5)}"`), 'kml'],
  ['a long colour and icon', () => feature(`"stroke":"${wide(5e6)}","icon":"http:${'&'.repeat(5e6)}"`), 'kml'],
  ['a value of 25 million letters', () => feature(`"a":"${wide(25e6)}"`), 'geojson', true],
  ['a number of 25 million digits', () => feature(`"a":${'1'.repeat(25e6)}`), 'geojson', true],
  ['a list of 1.9 million', () => feature(`"a":[${'"<<<<<<<<",'.repeat(1.9e6)}1]`), 'kml', true],
  ['19 lists of 100,000', () => collection(19, () => `"a":[${'"<<<<<<<<",'.repeat(1e5)}1]`), 'kml'],
  ['600,000 empty objects', () => feature(`"a":[${'{},'.repeat(6e5)}1]`), 'inspect'],
  ['1.9 million keys', () => feature(keys(1.9e6)), 'geojson', true],
  ['19 objects of 99,000 keys', () => collection(19, () => keys(99_000)), 'esri', true],
  ['1,900 objects of 1,000 keys', () => collection(1900, () => keys(1000)), 'esri'],
  ['1.5 million wide texts', () => collection(1500, () => `"a":[${`"${wide(8)}",`.repeat(1000)}1]`), 'geojson'],
  ['1.9 million wide texts', () => collection(1900, () => `"a":[${`"${wide(8)}",`.repeat(1000)}1]`), 'geojson'],
  ['70,000 objects of 24 keys', () => collection(70_000, () => keys(24)), 'geojson'],
  [
    '1.5 million attributes',
    () =>
      kml(
        placemark(
          '',
          joined(1.5e6, (name) => ` ${name}=""`),
        ),
      ),
    'geojson',
    true,
  ],
  ['long attributes', () => kml(placemark('', ` id="${'a'.repeat(60_000)}"`).repeat(400)), 'geojson'],
  ['2 million kinds of element', () => kml(placemark(joined(2e6, (name) => `<${name}/>`))), 'geojson', true],
  ['6 million entities', () => kml(placemark(`<name>${'&lt;'.repeat(6e6)}</name>`)), 'kml'],
  ['entities outside prose', () => kml(placemark(`<phoneNumber>${'&lt;'.repeat(6e6)}</phoneNumber>`)), 'kml'],
  ['brackets in CDATA', () => kml(placemark(`<name><![CDATA[${']'.repeat(TEN)}]]></name>`)), 'geojson'],
  ['a wide description', () => kml(placemark(`<description>${wide(TEN)}</description>`)), 'geojson'],
  [
    '25 MB of wide descriptions',
    () => kml(placemark(`<description>${wide(1000)}</description>`).repeat(23_000)),
    'geojson',
  ],
  [
    'quotes in markup',
    () => kml(placemark(`<name><a b='${'"'.repeat(60_000)}'/></name>`).repeat(400)),
    'geojson',
    true,
  ],
  [
    'a gx:coord of 5 million numbers',
    () => kml(`${placemark('')}<Track><coord>${'1 '.repeat(5e6)}</coord></Track>`),
    'wkt',
    true,
  ],
  [
    'a long icon for every placemark',
    () =>
      kml(
        `<Style id="s"><Icon><href>${'a'.repeat(TEN)}</href></Icon></Style>${placemark('<styleUrl>#s</styleUrl>').repeat(9e4)}`,
      ),
    'geojson',
    true,
  ],
  [
    'a link of slashes',
    () => zip({ 'doc.kml': kml(`${placemark('')}<NetworkLink><href>${'/'.repeat(TEN)}</href></NetworkLink>`) }),
    'wkt',
  ],
  ['a percent-encoded polyline', () => '%5F%40%3F%5E%3F'.repeat(4e5), 'wkt'],
  ['500,000 quoted polylines', () => '"_p~iF~ps|U_ulL?"\n'.repeat(5e5), 'geojson'],
  ['500,000 Esri paths', () => `{"paths":[${'[[1,2],[3,4]],'.repeat(499_999)}[[1,2],[3,4]]]}`, 'esri'],
  ['a .dbf of 2 million values', () => shapefile(2000, 999), 'geojson'],
  ['a .dbf of 2,000 fields', () => shapefile(999, 2000), 'geojson', true],
  ['a route of 10 million letters', () => `{"paths":[{"points":"${'?'.repeat(TEN)}"}]}`, 'wkt', true],
  ['table: 10 million doubled quotes', () => `lat,lon,a\n1,2,"${'""'.repeat(TEN)}"`, 'csv'],
  ['table: a header of doubled quotes', () => `lat,lon,"${'""'.repeat(TEN)}"\n1,2,a`, 'tsv'],
  [
    'table: a row of cells of quotes',
    () => `lat,lon${','.repeat(400)}\n1,2${`,"${'""'.repeat(3e4)}"`.repeat(400)}`,
    'csv',
  ],
  ['table: wide cells', () => `lat,lon,a\n${`1,2,${wide(4e5)}\n`.repeat(64)}`, 'csv'],
  ['table: a cell of 25 million letters', () => `lat,lon,a\n1,2,${wide(25e6)}`, 'csv', true],
  ['table: a cell of line breaks', () => `lat,lon,a\n1,2,"a${'\r\n'.repeat(TEN)}a"`, 'geojson'],
  ['table: 25 million blank lines', () => `lat,lon\n1,2${'\n'.repeat(25e6)}`, 'wkt'],
  [
    'table: a million points of WKT',
    () => `a,wkt\nĀ,"LINESTRING(${'1.123456789 2.1234567891,'.repeat(999_999)}1 2)"`,
    'csv',
  ],
  [
    'table: a million points of GeoJSON',
    () => `a,g\nb,"{""type"":""LineString"",""coordinates"":[${'[1.123456789,2.12345678],'.repeat(999_999)}[1,2]]}"`,
    'csv',
  ],
  ['table: 8 million arrays in a cell', () => `a,g\nb,POINT(1 2)\nc,"{""a"":[${'[],'.repeat(8e6)}1]}"`, 'csv', true],
  [
    'table: 16,000 columns',
    () => `lat,lon,${joined(16_000, String, ',')}\n${`1,2${',abcdefghijk'.repeat(16_000)}\n`.repeat(124)}`,
    'csv',
    true,
  ],
  [
    'table: 1,000 columns',
    () => `lat,lon,${joined(1000, String, ',')}\n${`1,2${',abcdefghijk'.repeat(1000)}\n`.repeat(1990)}`,
    'csv',
  ],
  [
    'table: 99,000 rows of 20 columns',
    () =>
      `lat,lon,${joined(20, String, ',')}\n${times(99_000, (at) => `1,2,Ā${joined(20, (name) => `${name}${at + 1e7}`, ',')}\n`).join('')}`,
    'csv',
  ],
  [
    'table: a million vertices to sort',
    () =>
      `k,ring,n,lat,lon,z\n${times(1e6, (at) => `k${at % 9e4},${at % 2},${1e6 - at},${at % 80},${at % 170},1\n`).join('')}`,
    'wkt&as=polygon&groupBy=k&orderBy=n',
  ],
  [
    'table: a list of quotes to CSV',
    () => feature(`"a":["${'\\"'.repeat(5e6)}"],"b":[${'"<<<<<<<<",'.repeat(9e5)}1]`),
    'csv',
  ],
  [
    'table: 99,000 rows of JSON',
    () => `[${times(99_000, () => `{"lat":1,"lon":2,${joined(14, (name) => `"${name}":"abcdefghi"`, ',')}}`)}]`,
    'csv',
  ],
  [
    'table: a workbook of one long string',
    () =>
      workbook(
        `<row>${['lat', 'lon'].map((name) => `<c t="str"><v>${name}</v></c>`).join('')}</row>${'<row><c><v>1</v></c><c><v>2</v></c><c t="s"><v>0</v></c></row>'.repeat(30)}`,
        `<si><t>Ā${'"'.repeat(4e5)}</t></si>`,
      ),
    'csv',
  ],
  [
    'table: a workbook of many strings',
    () =>
      workbook(
        '<row><c t="s"><v>0</v></c></row>',
        `<si><t>POINT(1 2)</t></si>${joined(1.1e6, (name) => `<si><t>Ā${name}</t></si>`)}`,
        0,
      ),
    'csv',
  ],
]
