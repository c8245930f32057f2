import { RADIANS } from './mercator.ts'

/** A closed ring at an angular distance from a centre on a sphere, counter-clockwise from due east. */
export function circleAround(longitude: number, latitude: number, radians: number, sides: number): number[][] {
  const [sinLat, cosLat] = [Math.sin(latitude * RADIANS), Math.cos(latitude * RADIANS)]
  return Array.from({ length: sides + 1 }, (_, corner) => {
    const angle = ((corner % sides) / sides) * 2 * Math.PI
    const [east, north] = [Math.cos(angle) * Math.sin(radians), Math.sin(angle) * Math.sin(radians)]
    const outward = cosLat * Math.cos(radians) - sinLat * north
    const upward = sinLat * Math.cos(radians) + cosLat * north
    return [longitude + Math.atan2(east, outward) / RADIANS, Math.atan2(upward, Math.hypot(east, outward)) / RADIANS]
  })
}
