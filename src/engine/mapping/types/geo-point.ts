import { EngineError, illegalArgument, unsupported } from '../../errors.js'
import { doubleText, jsonDouble } from '../../json/java-number.js'
import { readValue } from '../../json/parse.js'
import type { JsonReader } from '../../json/reader.js'
import { type Json, toNumeric } from '../../json/value.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import type { DocumentValue } from '../document/document-value.js'
import type { PointField } from '../field.js'
import { geohashOf } from '../geo/geohash.js'
import { type GeoPoint, isOnEarth, normalizePoint, parsePoint, splitPoints } from '../geo/point.js'
import { encodePoint } from '../geo/point-column.js'
import {
  changeable,
  flag,
  IGNORE_MALFORMED,
  META,
  nullValue,
  onlyDefault,
  SCRIPTING,
  STORAGE,
  type ValuesOf,
} from '../parameters.js'
import { type FieldType, markIgnored, type PassOn, storageOf, type ValueMapper } from './field-type.js'

const PARAMETERS = {
  ...STORAGE,
  ignore_malformed: IGNORE_MALFORMED,
  ignore_z_value: { ...changeable(flag(true)), shownIfGiven: true },
  null_value: nullValue((json) => ({ ...parsePoint(json) })),
  ...SCRIPTING,
  meta: META,
  time_series_dimension: onlyDefault(false),
  time_series_metric: onlyDefault(null),
}

export const geoPointType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create: (name, values) => new PointMapper(name, values),
}

class PointMapper implements ValueMapper {
  readonly field: PointField
  readonly ignoresMalformed: boolean
  private readonly allowsAltitude: boolean
  private readonly nullValue: GeoPoint | undefined

  constructor(name: string, values: ValuesOf<typeof PARAMETERS>) {
    this.field = { kind: 'point', name, type: 'geo_point', ...storageOf(values) }
    this.ignoresMalformed = values.ignore_malformed
    this.allowsAltitude = values.ignore_z_value
    this.nullValue = values.null_value && this.read(values.null_value)
  }

  indexWhole(reader: JsonReader, into: ParsedDocument, passOn?: PassOn): undefined {
    const json = readValue(reader)
    const onMalformed = this.ignoresMalformed ? () => markIgnored(this.field.name, into) : undefined
    for (const point of json === null && this.nullValue ? [this.nullValue] : this.readAll(json, onMalformed)) {
      this.add(point, into)
      passOn?.(geohashOf(point.lat, point.lon))
    }
  }

  index(value: DocumentValue, into: ParsedDocument): void {
    const point = value.kind === 'null' ? this.nullValue : this.read(value.text())
    if (point) this.add(point, into)
  }

  fetch(): undefined {}

  wholeFetcher(format = 'geojson'): (json: Json) => Json[] {
    if (format.startsWith('mvt(')) throw unsupported('The format [mvt]')
    if (format !== 'geojson' && format !== 'wkt') throw illegalArgument(`Unrecognized geometry format [${format}].`)
    const show = ({ lat, lon }: GeoPoint): Json =>
      format === 'wkt'
        ? `POINT (${doubleText(lon)} ${doubleText(lat)})`
        : { coordinates: [jsonDouble(lon), jsonDouble(lat)], type: 'Point' }
    return (json) => this.readAll(json, () => undefined).map(show)
  }

  private add(point: GeoPoint, into: ParsedDocument): void {
    const { field } = this
    if (field.indexed || field.docValues) into.addNumber(field.name, toNumeric(encodePoint(point)))
  }

  /** Without `onMalformed`, a bad point is an error. */
  private readAll(json: Json, onMalformed?: () => void): GeoPoint[] {
    return splitPoints(json).flatMap((item) => {
      if (item === null) return []
      if (item !== json && splitPoints(item) === item) return this.readAll(item, onMalformed)
      try {
        return this.read(item)
      } catch (error) {
        if (!(error instanceof EngineError && onMalformed)) throw error
        onMalformed()
        return []
      }
    })
  }

  /** With `ignore_malformed`, a point that is out of range is brought into it. */
  private read(json: Json): GeoPoint {
    const point = parsePoint(json, this.allowsAltitude)
    if (isOnEarth(point)) return point
    if (this.ignoresMalformed && Number.isFinite(point.lat + point.lon)) return normalizePoint(point)
    const problem = Math.abs(point.lat) <= 90 ? `longitude value [${point.lon}]` : `latitude value [${point.lat}]`
    throw illegalArgument(`illegal ${problem} for ${this.field.name}`)
  }
}
