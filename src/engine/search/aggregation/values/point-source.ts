import { illegalArgument } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import type { Field } from '../../../mapping/field.js'
import { type GeoPoint, parsePoint } from '../../../mapping/geo/point.js'
import { latitudeAt, longitudeAt, quantizePoint } from '../../../mapping/geo/point-column.js'
import { NumericColumn } from '../../../segment/numeric-column.js'
import { readOption } from '../options.js'
import type { Scope } from '../scope.js'
import { NumberValues } from './number-values.js'
import { PLAIN_FORMAT } from './value-format.js'
import type { ValueRows } from './value-rows.js'

/** No point is kept as this number, so in a row it can mean the stand-in for a missing one. */
const STAND_IN = Infinity

/** Where an aggregation gets its points: `field` and `missing`. */
export class PointSource {
  private readonly field: string
  private readonly missing: GeoPoint | undefined

  /** Reads its share of the options, and refuses any that are left. So make it last. */
  constructor(private readonly options: Options) {
    options.refuse('script')
    const field = options.string('field')
    this.missing = readOption(options, 'missing', (json) => quantizePoint(parsePoint(json)))
    options.finish()
    if (field === undefined) throw illegalArgument(`${options.owner} requires [field]`)
    this.field = field
  }

  bind({ context }: Scope): PointValues {
    const field = context.field(this.field)
    if (field && field.kind !== 'point')
      throw illegalArgument(`${this.options.owner} takes a geo_point, and [${this.field}] is of type [${field.type}]`)
    if (field && !field.docValues)
      throw illegalArgument(`Can't aggregate on [${this.field}], since its mapping turns [doc_values] off`)
    return new PointValues(field, this.missing)
  }
}

/** The points of one field in one index. The rows that it hands over have them as the numbers that they are kept as. */
export class PointValues extends NumberValues {
  constructor(
    field: Field | undefined,
    private readonly missingPoint: GeoPoint | undefined,
  ) {
    super(field, false, PLAIN_FORMAT, missingPoint ? STAND_IN : Number.NaN)
  }

  /** `visit` may overwrite its own row's number. */
  decode(rows: ValueRows, visit: (row: number, lat: number, lon: number) => void): void {
    const { missingPoint } = this
    const { numbers, count } = rows
    const residuals = rows.hasResiduals ? rows.residuals : undefined
    const column = new NumericColumn({ name: '', values: numbers, starts: undefined, residuals })
    for (let row = 0; row < count; row++) {
      if (missingPoint && numbers[row] === STAND_IN) visit(row, missingPoint.lat, missingPoint.lon)
      else visit(row, latitudeAt(column, row), longitudeAt(column, row))
    }
  }
}
