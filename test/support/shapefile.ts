// Writes shapefiles, so that tests can have them without GDAL. test/gdal checks that GDAL reads these too.
import { zipSync } from 'fflate'

export const BRITISH_GRID =
  'PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],' +
  'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],' +
  'PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],' +
  'PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]'

const ints = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer)
const bigInts = (...values: number[]) => ints(...values).swap32()
const doubles = (values: number[]) => Buffer.from(Float64Array.from(values).buffer)

/** Each shape is a list of rings or lines, of positions with as many numbers as the type has; or null. */
export function shapeFiles(type: number, shapes: (number[][][] | null)[]) {
  const contents = shapes.map((parts) => {
    if (!parts) return ints(0)
    const points = parts.flat()
    if (type % 10 === 1) return Buffer.concat([ints(type), doubles(points[0])])
    let count = 0
    const starts = parts.map(({ length }) => {
      count += length
      return count - length
    })
    return Buffer.concat([
      ints(type),
      doubles([0, 0, 0, 0]),
      type % 10 === 8
        ? ints(count)
        : Buffer.concat([ints(parts.length, count), Buffer.from(Int32Array.from(starts).buffer)]),
      doubles(points.flatMap((point) => point.slice(0, 2))),
      ...points[0].slice(2).map((_, extra) => doubles([0, 0].concat(points.map((point) => point[2 + extra])))),
    ])
  })
  const withHeader = (pieces: Buffer[]) => {
    const body = Buffer.concat(pieces)
    return Buffer.concat([bigInts(9994, 0, 0, 0, 0, 0, 50 + body.length / 2), ints(1000, type), Buffer.alloc(64), body])
  }
  let offset = 50
  const index = contents.map(({ length }) => {
    offset += 4 + length / 2
    return bigInts(offset - 4 - length / 2, length / 2)
  })
  return {
    shp: withHeader(contents.flatMap((content, at) => [bigInts(at + 1, content.length / 2), content])),
    shx: withHeader(index),
  }
}

/** A cell is text, which is written in UTF-8, or bytes. */
export function dbfFile(
  fields: [name: string, type: string, width: number][],
  rows: (string | Uint8Array)[][],
  driver = 0,
) {
  const header = Buffer.alloc(33 + fields.length * 32)
  header.set([3, 124, 1, 1])
  header.writeUInt32LE(rows.length, 4)
  header.writeUInt16LE(header.length, 8)
  header.writeUInt16LE(
    fields.reduce((sum, [, , width]) => sum + width, 1),
    10,
  )
  header[29] = driver
  header[header.length - 1] = 0x0d
  for (const [at, [name, type, width]] of fields.entries()) {
    header.write(name.padEnd(11, '\0') + type, 32 + at * 32)
    header[48 + at * 32] = width
  }
  const rowOf = (cells: (string | Uint8Array)[]) => {
    const row = Buffer.alloc(header.readUInt16LE(10), ' ')
    cells.reduce((at: number, cell, column) => {
      row.set(Buffer.from(cell as string), at)
      return at + fields[column][2]
    }, 1)
    return row
  }
  return Buffer.concat([header, ...rows.map(rowOf)])
}

/** A layer's files, by extension, as a zip's entries. */
export const named = (name: string, files: Record<string, string | Uint8Array>) =>
  Object.fromEntries(Object.entries(files).map(([extension, content]) => [`${name}.${extension}`, content]))

export const zip = (files: Record<string, string | Uint8Array>, level: 0 | 1 = 1) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([path, content]) => [path, new Uint8Array(Buffer.from(content as string))]),
    ),
    { level, mtime: '2024-01-01' },
  )

/** One triangle in Cardiff, in the British grid. */
export const cardiff = () => ({
  ...shapeFiles(5, [
    [
      [
        [318000, 176000],
        [318000, 177000],
        [319000, 177000],
        [318000, 176000],
      ],
    ],
  ]),
  dbf: dbfFile([['NAME', 'C', 20]], [['Caerdydd']]),
  prj: BRITISH_GRID,
})
