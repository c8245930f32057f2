// Cuts paths where a service cannot take them whole: at 180 degrees, and at its limit on points.
import { nearLongitude } from '../geometry/mercator.ts'
import { boundsOf } from '../geometry/planar.ts'
import { cutToWorld, withoutLongSteps } from '../providers/antimeridian.ts'
import type { Path, Provider } from '../providers/provider.ts'

export function splitFor(provider: Provider, path: Path): Path[] {
  return atAntimeridian(provider, path).flatMap((piece) => atPointLimit(piece, provider.maxPathPoints ?? Infinity))
}

function atAntimeridian({ antimeridian }: Provider, path: Path): Path[] {
  const [west, , east] = boundsOf(path.xy)
  if (antimeridian === 'continuous' && west >= -360 && east <= 360) return [path]
  const xy = east - west >= 180 ? withoutLongSteps(path.xy) : path.xy
  if (antimeridian !== 'short-way') return cutToWorld({ ...path, xy })
  return [
    { ...path, xy: west >= -180 && east <= 180 ? xy : xy.map((value, at) => (at % 2 ? value : nearLongitude(value))) },
  ]
}

/** A filled path cannot be cut, so it stays too long, for the caller to refuse. */
function atPointLimit(path: Path, maxPoints: number): Path[] {
  const segments = path.xy.length / 2 - 1
  if (segments < maxPoints || path.fill) return [path]
  const stride = (maxPoints - 1) * 2
  return Array.from({ length: Math.ceil(segments / (maxPoints - 1)) }, (_, index) => ({
    ...path,
    xy: path.xy.subarray(index * stride, (index + 1) * stride + 2),
  }))
}
