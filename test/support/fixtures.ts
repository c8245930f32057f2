// Small files in test/fixtures/quirks, each with a habit of some real program.
import { readdirSync, readFileSync } from 'node:fs'

export const QUIRKS = readdirSync('test/fixtures/quirks').sort()
export const quirk = (name: string) => new Uint8Array(readFileSync(`test/fixtures/quirks/${name}`))

const position = (x: number, y: number) =>
  `<Position><LatitudeDegrees>${y}</LatitudeDegrees><LongitudeDegrees>${x}</LongitudeDegrees></Position>`
const trackpoint = (x: number) =>
  `<Trackpoint><Time>2024-03-05T10:0${x}:00Z</Time>${position(x, 50)}<AltitudeMeters>${x}0</AltitudeMeters></Trackpoint>`

/** An activity of two laps, with a pause in the second and a point with no fix; and a course. */
export const TCX = `<?xml version="1.0"?>
<TrainingCenterDatabase xmlns="http://www.garmin.com/xmlschemas/TrainingCenterDatabase/v2">
<Activities><Activity Sport="Biking"><Id>2024-03-05T10:00:00Z</Id>
<Lap><Calories>9</Calories><Track>${trackpoint(1)}<Trackpoint><Cadence>80</Cadence></Trackpoint>${trackpoint(2)}</Track></Lap>
<Lap><Track>${trackpoint(3)}</Track><Track>${trackpoint(4)}${trackpoint(5)}</Track></Lap>
<Creator><Name>Edge</Name></Creator></Activity></Activities>
<Courses><Course><Name>Loop</Name><Track>${trackpoint(6)}${trackpoint(7)}</Track>
<CoursePoint><Name>Café</Name>${position(6, 50)}<PointType>Food</PointType></CoursePoint></Course></Courses>
</TrainingCenterDatabase>`
