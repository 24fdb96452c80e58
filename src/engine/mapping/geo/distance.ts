import { illegalArgument } from '../../errors.js'
import type { Scalar } from '../../json/value.js'
import { parseDouble } from '../types/number-text.js'
import type { GeoPoint } from './point.js'

/** The Earth's mean radius in metres. */
export const EARTH_RADIUS = 6_371_008.7714
const RADIANS = Math.PI / 180

/** In metres. A name comes before any that it ends with. */
const UNITS: ReadonlyMap<string, number> = new Map(
  (
    [
      [0.0254, 'in', 'inch'],
      [0.9144, 'yd', 'yards'],
      [0.3048, 'ft', 'feet'],
      [1000, 'km', 'kilometers'],
      [1852, 'NM', 'nmi', 'nauticalmiles'],
      [0.001, 'mm', 'millimeters'],
      [0.01, 'cm', 'centimeters'],
      [1609.344, 'mi', 'miles'],
      [1, 'm', 'meters'],
    ] as const
  ).flatMap(([metres, ...names]) => names.map((name) => [name, metres] as const)),
)

/** Metres from a point to a latitude and a longitude. */
export type DistanceFunction = (from: GeoPoint, lat: number, lon: number) => number

/** Along the great circle. This form of the haversine is Lucene's, and rounds as that does. */
export const arcDistance: DistanceFunction = (from, lat, lon) => {
  const [start, end] = [from.lat * RADIANS, lat * RADIANS]
  const across = 1 - Math.cos((from.lon - lon) * RADIANS)
  const versine = 1 - Math.cos(start - end) + Math.cos(start) * Math.cos(end) * across
  return EARTH_RADIUS * 2 * Math.asin(Math.min(1, Math.sqrt(versine * 0.5)))
}

/** As if the Earth were flat between the two. */
export const planeDistance: DistanceFunction = (from, lat, lon) => {
  const east = (lon - from.lon) * RADIANS * Math.cos(((lat + from.lat) / 2) * RADIANS)
  const north = (lat - from.lat) * RADIANS
  return Math.sqrt(east * east + north * north) * EARTH_RADIUS
}

/** By a request's `distance_type`. */
export function distanceFunction(type = 'arc'): DistanceFunction {
  if (type.toLowerCase() === 'arc') return arcDistance
  if (type.toLowerCase() === 'plane') return planeDistance
  throw illegalArgument(`No geo distance for [${type}]: use [arc] or [plane]`)
}

export function metresPerUnit(unit = 'm'): number {
  const metres = UNITS.get(unit)
  if (metres === undefined) throw illegalArgument(`No distance unit match [${unit}]`)
  return metres
}

/** The metres in a distance such as `12km`. */
export function parseDistance(distance: Scalar, defaultUnit = 'm'): number {
  const text = String(distance)
  for (const [unit, metres] of UNITS) {
    if (text.endsWith(unit)) return parseDouble(text.slice(0, -unit.length)) * metres
  }
  return parseDouble(distance) * metresPerUnit(defaultUnit)
}
