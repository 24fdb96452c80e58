import { EngineError } from '../../errors.js'
import { describeJson } from '../../json/options.js'
import { isArray, isNumber, isObject, type Json, type JsonObject, RawJson } from '../../json/value.js'
import { isJavaDouble, parseDouble } from '../types/number-text.js'
import { geohashCell } from './geohash.js'

/** In degrees. */
export interface GeoPoint {
  readonly lat: number
  readonly lon: number
}

const WKT_POINT = /^point\s*\(([^()]*)\)$/i

/**
 * Reads `{ lat, lon }`, GeoJSON, `[lon, lat]`, `"lat,lon"`, well-known text, or a geohash, which stands for the
 * south-west corner of its cell. The coordinates may be out of range.
 */
export function parsePoint(json: Json, allowsAltitude = true): GeoPoint {
  if (typeof json === 'string') return parseText(json, allowsAltitude)
  if (isArray(json)) return fromCoordinates(json.map(readNumber), allowsAltitude)
  if (isObject(json)) return parseObject(json, allowsAltitude)
  throw pointError(`geo_point expected, but found ${describeJson(json)}`)
}

/** One point, or a list of them. */
export function splitPoints(json: Json): readonly Json[] {
  return isArray(json) && !isNumber(json[0]) ? json : [json]
}

export function isOnEarth({ lat, lon }: GeoPoint): boolean {
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180
}

/** Brings coordinates into range. Going over a pole comes down on the other side. */
export function normalizePoint(point: GeoPoint): GeoPoint {
  if (isOnEarth(point)) return point
  const lat = wrapDegrees(point.lat)
  if (Math.abs(lat) <= 90) return { lat, lon: wrapDegrees(point.lon) }
  return { lat: Math.sign(lat) * 180 - lat, lon: wrapDegrees(point.lon + 180) }
}

export function pointError(problem: string): EngineError {
  return new EngineError('parse_exception', problem)
}

function wrapDegrees(degrees: number): number {
  const turned = degrees % 360
  const positive = turned <= 0 ? turned + 360 : turned
  return positive > 180 ? positive - 360 : positive
}

function parseText(text: string, allowsAltitude: boolean): GeoPoint {
  if (/point/i.test(text)) {
    const coordinates = WKT_POINT.exec(text.trim())?.[1].trim().split(/\s+/)
    if (!coordinates?.every(isJavaDouble)) throw pointError(`Invalid WKT format: [${text}]`)
    return fromCoordinates(coordinates.map(parseDouble), allowsAltitude)
  }
  if (!text.includes(',')) {
    const { bottom, left } = geohashCell(text)
    return { lat: bottom, lon: left }
  }
  const [lat, lon, ...altitude] = text.split(',').map(readDegrees)
  return fromCoordinates([lon, lat, ...altitude], allowsAltitude)
}

function parseObject(json: JsonObject, allowsAltitude: boolean): GeoPoint {
  const { lat, lon, type, coordinates } = json
  const keys = Object.keys(json).length
  if (keys === 2 && lat !== undefined && lon !== undefined) return { lat: readDegrees(lat), lon: readDegrees(lon) }

  if (keys === 2 && typeof type === 'string' && type.toLowerCase() === 'point' && isArray(coordinates))
    return parsePoint(coordinates, allowsAltitude)
  throw pointError(
    `a geo_point object has [lat] and [lon], or the [type] Point and [coordinates], not [${Object.keys(json).join(', ')}]`,
  )
}

function fromCoordinates(coordinates: readonly number[], allowsAltitude: boolean): GeoPoint {
  const [lon, lat, altitude] = coordinates
  if (coordinates.length < 2 || coordinates.length > 3)
    throw pointError(`a geo_point has 2 or 3 coordinates, not ${coordinates.length}`)
  if (altitude !== undefined && !allowsAltitude)
    throw pointError(`found Z value [${altitude}] but [ignore_z_value] parameter is [false]`)
  return { lat, lon }
}

function readNumber(json: Json): number {
  if (isNumber(json)) return Number(json instanceof RawJson ? json.text : json)
  throw pointError(`a coordinate must be a number, not ${describeJson(json)}`)
}

function readDegrees(json: Json): number {
  return typeof json === 'string' && isJavaDouble(json) ? parseDouble(json) : readNumber(json)
}
