// Garmin's Training Center XML: a feature for each activity, course and course point.
import type { ModelBuilder } from '../../geometry/builder.ts'
import { LINE, POINT, type Properties, typeOf } from '../../geometry/model.ts'
import type { Reader } from '../format.ts'
import { parseTime } from '../point-times.ts'
import { TrackSegments } from '../track-segments.ts'
import { type Attributes, type XmlHandler, XmlSource } from '../xml/parse.ts'

const JOURNEYS = new Set(['activity', 'course'])
const POINTS = new Set(['trackpoint', 'coursepoint'])
const POSITION = new Set(['longitudedegrees', 'latitudedegrees', 'altitudemeters', 'time'])
const PROPERTY_OF_ELEMENT = new Map([
  ['id', 'time'],
  ['name', 'name'],
  ['notes', 'description'],
  ['pointtype', 'type'],
])

type Position = [x: number, y: number, z: number]

interface Journey {
  firstPart: number
  segments: TrackSegments
  properties: Properties
  hasTimes?: true
}

export const readTcx: Reader = (bytes, builder) => {
  const source = new XmlSource('TCX', builder)
  source.parse(bytes, new TcxHandler(source, builder))
  builder.container = 'collection'
}

class TcxHandler implements XmlHandler {
  readonly #source: XmlSource
  readonly #builder: ModelBuilder
  #journey?: Journey
  #point?: { texts: Record<string, string>; properties: Properties }
  /** They wait for the end of their course, whose parts must lie together. */
  #coursePoints: [Position, Properties][] = []
  #isFirstOfLap = false

  constructor(source: XmlSource, builder: ModelBuilder) {
    this.#source = source
    this.#builder = builder
  }

  open(name: string, parent: string, attributes: Attributes): void {
    const builder = this.#builder
    if (JOURNEYS.has(name)) {
      if (this.#journey) throw this.#source.error(`found a ${name} inside ${parent.slice(0, 40)}`)
      const properties = attributes.Sport ? { type: attributes.Sport } : {}
      this.#journey = { firstPart: builder.partCount, segments: new TrackSegments(builder), properties }
    } else if (name === 'lap') {
      this.#isFirstOfLap = true
    } else if (name === 'track') {
      // A lap runs on from the one before. Any other new track follows a pause.
      if (!this.#isFirstOfLap) this.#journey?.segments.endSegment()
      this.#isFirstOfLap = false
    } else if (POINTS.has(name) && this.#journey) {
      this.#point = { texts: {}, properties: {} }
    }
  }

  close(name: string, parent: string, text: string): void {
    const [journey, point] = [this.#journey, this.#point]
    const owner = POINTS.has(parent) ? point : JOURNEYS.has(parent) ? journey : undefined
    const property = PROPERTY_OF_ELEMENT.get(name)
    if (journey && JOURNEYS.has(name)) this.#endJourney(journey)
    else if (journey && point && POINTS.has(name)) this.#endPoint(name, point.texts, point.properties, journey)
    else if (point && POSITION.has(name)) point.texts[name] = text
    else if (owner && property && text) owner.properties[property] = text
    else if (text) this.#source.leaveOut(point ? 'sensor readings' : 'totals of laps, and details of the device')
  }

  #endPoint(name: string, texts: Record<string, string>, properties: Properties, journey: Journey): void {
    const source = this.#source
    const { points } = this.#builder
    const { longitudedegrees, latitudedegrees, altitudemeters = '', time = '' } = texts
    this.#point = undefined
    try {
      const [x, y] = [
        source.number(longitudedegrees, 'LongitudeDegrees'),
        source.number(latitudedegrees, 'LatitudeDegrees'),
      ]
      const position: Position = [x, y, source.height(altitudemeters)]
      if (name === 'coursepoint')
        this.#builder.limits.checkFeatures(
          this.#coursePoints.push([position, { ...properties, ...(time && { time }) }]),
        )
      else points.add(...position, parseTime(time))
      if (name === 'trackpoint' && time) journey.hasTimes = true
    } catch (error) {
      this.#builder.skip('a point', error)
    }
  }

  #endJourney({ firstPart, segments, properties, hasTimes }: Journey): void {
    const builder = this.#builder
    segments.finish()
    const lines = builder.partCount - firstPart
    const geometry =
      lines > 0 ? { ...builder.geometry(typeOf(LINE, lines > 1), firstPart), ...(hasTimes && { hasTimes }) } : null
    builder.addFeature({ geometry, properties })
    for (const [position, pointProperties] of this.#coursePoints) {
      builder.points.add(...position)
      builder.addPart(POINT, builder.points.count - 1)
      builder.addFeature({ geometry: builder.geometry('Point', builder.partCount - 1), properties: pointProperties })
    }
    this.#coursePoints = []
    this.#journey = undefined
  }
}
