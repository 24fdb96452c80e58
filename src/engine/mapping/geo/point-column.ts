import { toNumeric } from '../../json/value.js'
import type { NumericColumn } from '../../segment/numeric-column.js'
import type { NumericRange } from '../field.js'
import type { GeoPoint } from './point.js'

// As in Lucene, a point is one long: 32 bits of latitude, then 32 of longitude, each rounded down to about a centimetre.
// So a numeric column keeps the two together, orders a document's points from south to north, and has zones of latitude.

const STEPS = 2 ** 32
const LATITUDE_STEP = 180 / STEPS
const LONGITUDE_STEP = 360 / STEPS

export function encodePoint({ lat, lon }: GeoPoint): bigint {
  return (BigInt(toSteps(lat, LATITUDE_STEP)) << 32n) | BigInt(toSteps(lon, LONGITUDE_STEP) >>> 0)
}

/** The point as it would come back from a column. */
export function quantizePoint({ lat, lon }: GeoPoint): GeoPoint {
  return { lat: toSteps(lat, LATITUDE_STEP) * LATITUDE_STEP, lon: toSteps(lon, LONGITUDE_STEP) * LONGITUDE_STEP }
}

/** The column's values for all the points between two latitudes. */
export function latitudeBand(bottom: number, top: number): NumericRange {
  const firstAt = (lat: number) => encodePoint({ lat, lon: 0 })
  return {
    min: toNumeric(firstAt(Math.max(bottom, -90))),
    max: toNumeric(firstAt(Math.min(top, 90)) + BigInt(STEPS - 1)),
  }
}

/** A document's points are at the places from `column.start(doc)` up to `column.end(doc)`. */
export function latitudeAt(column: NumericColumn, place: number): number {
  const value = column.values[place]
  const high = Math.floor(value / STEPS)
  return (high + Math.floor((value - high * STEPS + column.residual(place)) / STEPS)) * LATITUDE_STEP
}

export function longitudeAt(column: NumericColumn, place: number): number {
  return (((column.values[place] | 0) + column.residual(place)) | 0) * LONGITUDE_STEP
}

export function pointsOf(column: NumericColumn | undefined, doc: number): GeoPoint[] {
  const points: GeoPoint[] = []
  for (let place = column?.start(doc) ?? 0; column && place < column.end(doc); place++) {
    points.push({ lat: latitudeAt(column, place), lon: longitudeAt(column, place) })
  }
  return points
}

/** The north pole, and the date line from the west, fall into the last step. */
function toSteps(degrees: number, step: number): number {
  return Math.min(Math.floor(degrees / step), STEPS / 2 - 1)
}
