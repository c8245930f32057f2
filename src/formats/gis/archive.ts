// Finds the layers of a zip archive, and reads one: a shapefile, a KMZ's document, another archive, or any other file of geometry.
import { discard } from '../../buffers.ts'
import { unlessRefused, ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { quoteSome } from '../../wording.ts'
import { buildModel, readBytes } from '../build.ts'
import type { Reader, ReaderOptions } from '../format.ts'
import { chooseReader } from '../sniff.ts'
import { normaliseEncoding } from '../text/encoding.ts'
import { readKmlDocument } from '../xml/kml-read.ts'
import { chooseLayer, type Layer, layersNamed, listLayers } from './layers.ts'
import { readShapefile } from './shapefile.ts'
import { isWorkbook, readWorkbook } from './workbook.ts'
import { entriesOf, type ZipEntry } from './zip.ts'

/** Unless `layer` says otherwise, a later kind is taken for notes or tables that come with an earlier one. */
const KINDS = {
  geometry: /\.(shp|kml|geojson|geojsonl|topojson|gpx|tcx)$/i,
  table: /\.(json|csv|tsv|wkt|wkb)$/i,
  text: /\.(txt|xml)$/i,
  /** These may have layers of their own. They give way to a table or a text only if that has geometry. */
  container: /\.(gpkg|zip|kmz|gz|xls[xm])$/i,
}
const NOTES = /(^|\/)(read.?me|licen[cs]e|copying)[^/]*$/i
const HOLDER = 'The zip archive'
const MAX_NESTING = 4
/** So many tables beside a container are the data. */
const MAX_TRIED = 20
/** What a Mac adds, hidden files, and the metadata that ArcGIS keeps beside a shapefile. */
const CLUTTER = /(^|\/)(__MACOSX\/|\.[^/.])|\/$|\.(shp|iso)\.xml$/i
const MAX_PATH_LENGTH = 0xffff

type Unzip = (entry: ZipEntry) => Uint8Array

type ZipLayer = Layer & { entry: ZipEntry }

export const readZip: Reader = (bytes, builder, options) => {
  const { depth, bytes: unzippedBytes } = options.enclosing ?? { depth: 0, bytes: 0 }
  if (depth >= MAX_NESTING) {
    throw new ZetlandError('too-deep', `The zip archives nest more than ${MAX_NESTING} deep. Unzip the outer ones.`)
  }
  const entries = entriesOf(bytes, builder.limits, unzippedBytes).filter(({ path }) => !CLUTTER.test(path))
  if (isWorkbook(entries)) return readWorkbook(entries, builder, options)
  const unzipped: Uint8Array[] = []
  const unzip: Unzip = (entry) => unzipped[unzipped.push(entry.unzip()) - 1]
  const inner = (entry: ZipEntry): ReaderOptions => ({
    ...options,
    enclosing: { depth: depth + 1, bytes: unzippedBytes + entry.size },
  })
  try {
    readLayer(entries, unzip, builder, options, inner)
  } finally {
    for (const content of unzipped) if (content.buffer !== bytes.buffer) discard(content)
  }
}

function readLayer(
  entries: ZipEntry[],
  unzip: Unzip,
  builder: ModelBuilder,
  options: ReaderOptions,
  optionsFor: (entry: ZipEntry) => ReaderOptions,
): void {
  const all = layersOf(entries.filter(({ path }) => Object.values(KINDS).some((kind) => kind.test(path))))
  if (all.length === 0) {
    const holding = entries.length > 0 ? `holds ${quoteSome(entries.map(({ path }) => path))}` : 'is empty'
    const message = `The zip archive ${holding}. Expected a shapefile (.shp), KML or another file of geometry in it.`
    throw new ZetlandError('unsupported-format', message)
  }
  const hasGeometry = ({ entry }: ZipLayer): boolean =>
    !NOTES.test(entry.path) &&
    !!unlessRefused(() => buildModel(unzip(entry), optionsFor(entry), chooseReader).xy.length)
  const { layer, innerLayer, isNamed } = choose(all, options.layer, hasGeometry)
  const { entry } = layer

  const byPath = new Map(entries.map((each) => [each.path.toLowerCase(), each]))
  const used = new Set([entry])
  if (/\.shp$/i.test(entry.path)) {
    const sibling = (extension: string): Uint8Array | undefined => {
      const found = byPath.get(entry.path.toLowerCase().slice(0, -3) + extension)
      return found && unzip(found)
    }
    readShapefile(unzip(entry), sibling, builder, options)
  } else if (/\.kml$/i.test(entry.path)) {
    // A Set's loop also visits what is added to it meanwhile.
    for (const document of used) {
      readKmlDocument(normaliseEncoding(unzip(document), builder, options.encoding), builder, (href) => {
        if (href.length > MAX_PATH_LENGTH) return false
        const linked = [document.path.replace(/[^/]*$/, ''), '']
          .map((folder) => byPath.get(resolve(folder, href)))
          .find(Boolean)
        return !!linked && /\.kml$/i.test(linked.path) && !!used.add(linked)
      })
    }
  } else {
    try {
      readBytes(unzip(entry), builder, { ...optionsFor(entry), layer: innerLayer }, chooseReader)
    } catch (error) {
      if (isNamed && error instanceof ZetlandError) {
        error.message = error.message.replace(/layer=\.$/, () => `layer=${layer.names[0]}/NAME.`)
      }
      throw error
    }
  }
  const others = all.filter((each) => !used.has(each.entry) && !KINDS.text.test(each.entry.path))
  if (!isNamed && others.length > 0) {
    builder.warn(`Left out ${listLayers(others)}, also in the zip archive. layer= chooses.`)
  }
}

/** `wanted` names a file here, or a layer of the one likely file, or both as "file/layer". */
function choose(
  all: ZipLayer[],
  wanted: string | undefined,
  hasGeometry: (layer: ZipLayer) => boolean,
): { layer: ZipLayer; innerLayer?: string; isNamed: boolean } {
  if (wanted === undefined) return { layer: chooseLayer(likelyOf(all, hasGeometry), wanted, HOLDER), isNamed: false }
  const holders = all.filter(({ entry }) => KINDS.container.test(entry.path) || /json$/i.test(entry.path))
  const named = layersNamed(all, wanted)
  if (named.length === 0) {
    for (const layer of holders) {
      const name = layer.names.find((each) => wanted.startsWith(`${each}/`))
      if (name) return { layer, innerLayer: wanted.slice(name.length + 1), isNamed: true }
    }
    const likely = likelyOf(all, hasGeometry)
    if (likely.length === 1 && holders.includes(likely[0]))
      return { layer: likely[0], innerLayer: wanted, isNamed: false }
  }
  // A container often has the name of the file that was made from it, or that it holds.
  const plain = named.filter(({ entry }) => !KINDS.container.test(entry.path))
  return { layer: chooseLayer(plain.length > 0 ? plain : all, wanted, HOLDER), isNamed: true }
}

function likelyOf(all: ZipLayer[], hasGeometry: (layer: ZipLayer) => boolean): ZipLayer[] {
  const [geometry, tables, texts, containers] = Object.values(KINDS).map((kind) =>
    all.filter(({ entry }) => kind.test(entry.path)),
  )
  const kmzRoot = geometry.filter(({ entry }) => /^doc\.kml$/i.test(entry.path))
  if (geometry.length > 0) return kmzRoot.length > 0 ? kmzRoot : geometry
  const plain = tables.length > 0 ? tables : texts
  if (containers.length === 0 || plain.length > MAX_TRIED) return plain
  const withGeometry = plain.filter(hasGeometry)
  const archives = containers.filter(({ entry }) => !/\.xls.$/i.test(entry.path))
  return [withGeometry, archives].find(({ length }) => length > 0) ?? containers
}

/** A layer goes by the shortest of its names that no other has. */
function layersOf(entries: ZipEntry[]): ZipLayer[] {
  const uses = new Map<string, number>()
  const layers = entries.map((entry) => {
    const paths = [entry.path.replace(/^.*\//s, ''), entry.path]
    const names = [...new Set(paths.flatMap((path) => [path.replace(/\.\w+$/, ''), path]))]
    for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1)
    return { entry, names }
  })
  for (const { names } of layers) names.unshift(names.find((name) => uses.get(name) === 1) ?? names[0])
  return layers
}

/** The path, in lower case, that a relative link names. */
function resolve(folder: string, href: string): string {
  const steps: string[] = []
  for (const step of (folder + href.replaceAll('%20', ' ')).toLowerCase().split(/[/\\]/)) {
    if (step === '..') steps.pop()
    else if (step !== '.') steps.push(step)
  }
  return steps.join('/')
}
