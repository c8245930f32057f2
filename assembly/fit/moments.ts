import { stations } from './chains'
import { unit, xs, ys } from './plane'
import { lengthOf } from './segments'

/**
 * The integrals of 1, x, y, xx, xy and yy along a stretch of outline, measured from its first point. They give its
 * summed squared distance from any line at once. Measuring from a common origin would lose the digits that matter.
 */
@unmanaged
export class Moments {
  length: f64
  x: f64
  y: f64
  xx: f64
  xy: f64
  yy: f64

  measure(from: i32, to: i32): void {
    const points = stations
    const x0 = xs[points[from]]
    const y0 = ys[points[from]]
    let ax: f64 = 0
    let ay: f64 = 0
    let total: f64 = 0
    let x: f64 = 0
    let y: f64 = 0
    let xx: f64 = 0
    let xy: f64 = 0
    let yy: f64 = 0
    for (let station = from + 1; station <= to; station++) {
      const bx = <f64>(xs[points[station]] - x0) * unit
      const by = <f64>(ys[points[station]] - y0) * unit
      const length = lengthOf(bx - ax, by - ay)
      const sumX = ax + bx
      const sumY = ay + by
      total += length
      x += length * sumX
      y += length * sumY
      xx += length * (sumX * sumX - ax * bx)
      xy += length * (sumX * sumY + ax * ay + bx * by)
      yy += length * (sumY * sumY - ay * by)
      ax = bx
      ay = by
    }
    this.length = total
    this.x = x / 2
    this.y = y / 2
    this.xx = xx / 3
    this.xy = xy / 6
    this.yy = yy / 3
  }
}
