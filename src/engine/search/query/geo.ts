import { illegalArgument, parsingError } from '../../errors.js'
import { Options } from '../../json/options.js'
import { isObject, type Json } from '../../json/value.js'
import { arcDistance, distanceFunction, EARTH_RADIUS, parseDistance } from '../../mapping/geo/distance.js'
import { type GeoBox, geohashCell } from '../../mapping/geo/geohash.js'
import { type GeoPoint, isOnEarth, normalizePoint, parsePoint, pointError } from '../../mapping/geo/point.js'
import { latitudeAt, latitudeBand, longitudeAt, quantizePoint } from '../../mapping/geo/point-column.js'
import type { SearchContext } from '../context.js'
import { PredicateScorer } from '../scorer/constant.js'
import { allOf } from '../weight/compound.js'
import { numericRange } from '../weight/numeric.js'
import { NO_MATCHES, plainWeight } from '../weight/weight.js'
import { finishQuery, type Query, type QueryParser } from './query.js'
import { searchableField } from './term-level.js'

const METRES_PER_DEGREE = (EARTH_RADIUS * Math.PI) / 180
/** In metres. More than the rounding of an arc distance, which is worst near zero. */
const DISTANCE_SLACK = 1
const WKT_BOX = /^\s*bbox\s*\(([^()]*)\)\s*$/i

/** A part of the Earth. It lies between the two latitudes, which are much quicker to test than it is. */
interface Area {
  readonly top: number
  readonly bottom: number
  contains(lat: number, lon: number): boolean
}

type Validation = 'strict' | 'coerce' | 'ignore_malformed'

export const parseGeoDistance: QueryParser = (body) => {
  const options = new Options(body, '[geo_distance] query')
  const distance = options.scalar('distance')
  const unit = options.string('unit')
  // Elasticsearch checks this, and then measures arcs whatever it says.
  distanceFunction(options.string('distance_type'))
  return areaQuery(options, (json, validation) => {
    const given = readCentre(json)
    if (distance === undefined) throw options.error('requires [distance]')
    const radius = parseDistance(distance, unit)
    if (!(radius > 0)) throw illegalArgument('distance must be greater than zero')
    return (context) => {
      if (Number.isNaN(given.lat + given.lon)) throw context.error('[geo_distance] needs both [lat] and [lon]')
      if (validation === 'strict' && !isOnEarth(given))
        throw context.error(`couldn't validate latitude/ longitude values: [${given.lat}, ${given.lon}]`)
      const centre = quantizePoint(normalizePoint(given))
      const reach = (radius + DISTANCE_SLACK) / METRES_PER_DEGREE
      const contains = (lat: number, lon: number) => arcDistance(centre, lat, lon) <= radius
      return { top: centre.lat + reach, bottom: centre.lat - reach, contains }
    }
  })
}

export const parseGeoBoundingBox: QueryParser = (body) =>
  areaQuery(new Options(body, '[geo_bounding_box] query'), (json, validation) => {
    const box = readBox(new Options(json, 'A bounding box', 'parse_exception'))
    if (validation === 'strict') checkSides(box)
    return (context) => {
      const corners = [
        { lat: box.top, lon: box.left },
        { lat: box.bottom, lon: box.right },
      ]
      if (validation === 'strict' && !corners.every(isOnEarth))
        throw context.error(`couldn't validate latitude/ longitude values: [${Object.values(box).join(', ')}]`)
      const [{ lat: top, lon: left }, { lat: bottom, lon: right }] = corners.map(normalizePoint).map(quantizePoint)
      const goesAround = box.right > box.left && (box.right - box.left) % 360 === 0
      const spans = (lon: number) => (left <= right ? lon >= left && lon <= right : lon >= left || lon <= right)
      return { top, bottom, contains: (lat, lon) => lat <= top && lat >= bottom && (goesAround || spans(lon)) }
    }
  })

function areaQuery(
  options: Options,
  readArea: (json: Json, validation: Validation) => (context: SearchContext) => Area,
): Query {
  const validation = options.choice('validation_method', ['strict', 'coerce', 'ignore_malformed']) ?? 'strict'
  const ignoresUnmapped = options.boolean('ignore_unmapped') ?? false
  const name = options.remainingKeys().find((key) => key !== 'boost' && key !== '_name')
  if (name === undefined) throw illegalArgument(`${options.owner} requires a field`)
  const areaIn = readArea(options.value(name) ?? null, validation)
  return finishQuery(options, (context, boost) => {
    const field = searchableField(context, name)
    if (!field && ignoresUnmapped) return NO_MATCHES
    if (!field) throw context.error(`failed to find geo field [${name}]`)
    if (field.kind !== 'point')
      throw context.error(`Field [${name}] is of unsupported type [${field.type}] for ${options.owner}`)
    const { top, bottom, contains } = areaIn(context)
    const inside = plainWeight(({ segment }) => {
      const column = segment.numeric(field.name)
      if (!column) return undefined
      const matches = (doc: number): boolean => {
        for (let place = column.start(doc), end = column.end(doc); place < end; place++) {
          if (contains(latitudeAt(column, place), longitudeAt(column, place))) return true
        }
        return false
      }
      return new PredicateScorer(segment.docCount, matches, boost)
    })
    return allOf([numericRange(field.name, latitudeBand(bottom, top), 0), inside])
  })
}

/** Unlike other points, it may be `{ geohash }`, and may not be GeoJSON. */
function readCentre(json: Json): GeoPoint {
  if (!isObject(json)) return parsePoint(json)
  const { geohash, ...coordinates } = json
  const stray = Object.keys(coordinates).find((key) => key !== 'lat' && key !== 'lon')
  if (stray !== undefined)
    throw parsingError(`[geo_distance] query does not support [${stray}] in its point. Give [lat] and [lon].`)
  // Elasticsearch reports a missing coordinate as a fault in the index's search, so it must get that far.
  if (geohash === undefined && Object.keys(coordinates).length < 2) return { lat: Number.NaN, lon: Number.NaN }
  return parsePoint(geohash ?? coordinates)
}

/** A geohash as a corner stands for that same corner of its cell. */
function readBox(options: Options): GeoBox {
  const box = { top: Number.NaN, left: Number.NaN, bottom: Number.NaN, right: Number.NaN }
  const wkt = options.string('wkt')
  if (wkt !== undefined) {
    options.finish()
    const [left, right, top, bottom] = WKT_BOX.exec(wkt)?.[1].split(',').map(Number) ?? []
    if (Number.isNaN(left + right + top + bottom)) throw pointError(`failed to parse WKT bounding box [${wkt}]`)
    return { top, left, bottom, right }
  }
  for (const vertical of ['top', 'bottom'] as const) {
    for (const horizontal of ['left', 'right'] as const) {
      const json = options.value(`${vertical}_${horizontal}`)
      if (json === undefined) continue
      const cell = typeof json === 'string' && !/,|point/i.test(json) ? geohashCell(json) : undefined
      const corner: GeoPoint = cell ? { lat: cell[vertical], lon: cell[horizontal] } : parsePoint(json)
      box[vertical] = corner.lat
      box[horizontal] = corner.lon
    }
  }
  for (const side of ['top', 'left', 'bottom', 'right'] as const) box[side] = options.number(side) ?? box[side]
  options.finish()
  return box
}

function checkSides(box: GeoBox): void {
  for (const [side, degrees] of Object.entries(box)) {
    if (!Number.isFinite(degrees)) throw illegalArgument(`the bounding box has no valid [${side}]`)
  }
  const { top, bottom } = box
  if (top < bottom) throw illegalArgument(`top is below bottom corner: ${top} vs. ${bottom}`)
}
