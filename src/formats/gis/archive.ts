// Finds the layers of a zip archive, and reads one: a shapefile, a KMZ's document, or any other file of geometry.
import { discard } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { quoteSome } from '../../wording.ts'
import { readPlainFile } from '../build.ts'
import type { Reader, ReaderOptions } from '../format.ts'
import { chooseReader } from '../sniff.ts'
import { normaliseEncoding } from '../text/encoding.ts'
import { readKmlDocument } from '../xml/kml-read.ts'
import { chooseLayer, type Layer, listLayers } from './layers.ts'
import { readShapefile } from './shapefile.ts'
import { entriesOf, type ZipEntry } from './zip.ts'

/** Unless `layer` says otherwise, a later kind is taken for notes or tables that come with an earlier one. */
const LAYER_KINDS = [/\.(shp|kml|geojson|geojsonl|topojson|gpx|tcx)$/i, /\.(json|csv|tsv|wkt|wkb)$/i, /\.(txt|xml)$/i]
/** What a Mac adds, hidden files, and the metadata that ArcGIS keeps beside a shapefile. */
const CLUTTER = /(^|\/)(__MACOSX\/|\.[^/.])|\/$|\.(shp|iso)\.xml$/i
const WORKBOOK = /^(xl\/workbook\.|content\.xml$)/
const MAX_PATH_LENGTH = 0xffff

type Unzip = (entry: ZipEntry) => Uint8Array

export const readZip: Reader = (bytes, builder, options) => {
  const entries = entriesOf(bytes, builder.limits).filter(({ path }) => !CLUTTER.test(path))
  if (entries.some(({ path }) => WORKBOOK.test(path))) {
    throw new ZetlandError('unsupported-format', 'The input is a workbook. Save it as CSV.')
  }
  const unzipped: Uint8Array[] = []
  const unzip: Unzip = (entry) => unzipped[unzipped.push(entry.unzip()) - 1]
  try {
    readLayer(entries, unzip, builder, options)
  } finally {
    for (const content of unzipped) if (content.buffer !== bytes.buffer) discard(content)
  }
}

function readLayer(entries: ZipEntry[], unzip: Unzip, builder: ModelBuilder, options: ReaderOptions): void {
  const all = layersOf(entries.filter(({ path }) => LAYER_KINDS.some((kind) => kind.test(path))))
  const kind = LAYER_KINDS.find((each) => all.some(({ entry }) => each.test(entry.path)))
  if (!kind) {
    const holding = entries.length > 0 ? `holds ${quoteSome(entries.map(({ path }) => path))}` : 'is empty'
    const message = `The zip archive ${holding}. Expected a shapefile (.shp), KML or another file of geometry in it.`
    throw new ZetlandError('unsupported-format', message)
  }
  const likely = all.filter(({ entry }) => kind.test(entry.path))
  const kmzRoot = likely.filter(({ entry }) => /^doc\.kml$/i.test(entry.path))
  // `layer` may be meant for the objects of the one TopoJSON file here.
  const isForInner =
    likely.length === 1 &&
    /json$/i.test(likely[0].entry.path) &&
    !all.some(({ names }) => names.includes(options.layer ?? ''))
  const wanted = isForInner ? undefined : options.layer
  const { entry } = chooseLayer(
    wanted !== undefined ? all : kmzRoot.length > 0 ? kmzRoot : likely,
    wanted,
    'The zip archive',
  )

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
      readKmlDocument(normaliseEncoding(unzip(document), builder.limits, options.encoding), builder, (href) => {
        if (href.length > MAX_PATH_LENGTH) return false
        const linked = [document.path.replace(/[^/]*$/, ''), '']
          .map((folder) => byPath.get(resolve(folder, href)))
          .find(Boolean)
        return !!linked && /\.kml$/i.test(linked.path) && !!used.add(linked)
      })
    }
  } else {
    readPlainFile(unzip(entry), builder, isForInner ? options : { ...options, layer: undefined }, chooseReader)
  }
  const others = all.filter((layer) => !used.has(layer.entry) && !LAYER_KINDS[2].test(layer.entry.path))
  if (wanted === undefined && others.length > 0) {
    builder.warn(`Left out ${listLayers(others)}, also in the zip archive. layer= chooses.`)
  }
}

/** A layer goes by the shortest of its names that no other has. */
function layersOf(entries: ZipEntry[]): (Layer & { entry: ZipEntry })[] {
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
