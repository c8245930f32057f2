// Simple closed paths, in pixels.

/** Enough for the largest pin to look round. */
const STEPS_IN_A_TURN = 48

export function rectangle(left: number, top: number, right: number, bottom: number): number[] {
  return [left, top, right, top, right, bottom, left, bottom, left, top]
}

export function circle(x: number, y: number, radius: number): number[] {
  return [...arc(x, y, radius, 0).slice(0, -2), x, y + radius]
}

/** A round head, `height` above the tip at 0,0, and the two tangents from that tip. */
export function teardrop(height: number, radius: number): number[] {
  return [0, 0, ...arc(0, -height, radius, Math.acos(radius / height)), 0, 0]
}

/** A circle, less `gap` radians on each side of its lowest point. */
function arc(x: number, y: number, radius: number, gap: number): number[] {
  return Array.from({ length: STEPS_IN_A_TURN + 1 }, (_, step) => {
    const angle = gap + (2 * (Math.PI - gap) * step) / STEPS_IN_A_TURN
    return [x + radius * Math.sin(angle), y + radius * Math.cos(angle)]
  }).flat()
}
