import { illegalArgument } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import { type GeoPoint, parsePoint } from '../../../mapping/geo/point.js'
import { pointsOf, quantizePoint } from '../../../mapping/geo/point-column.js'
import { readOption } from '../options.js'
import type { Scope } from '../scope.js'
import type { Computation } from './computed-values.js'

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

  bind({ context }: Scope): Computation<GeoPoint> {
    const { missing } = this
    const field = context.field(this.field)
    if (field && field.kind !== 'point')
      throw illegalArgument(`${this.options.owner} takes a geo_point, and [${this.field}] is of type [${field.type}]`)
    if (field && !field.docValues)
      throw illegalArgument(`Can't aggregate on [${this.field}], since its mapping turns [doc_values] off`)
    return ({ segment }) => {
      const column = field && segment.numeric(field.name)
      return (doc) => {
        const points = pointsOf(column, doc)
        return points.length === 0 && missing ? [missing] : points
      }
    }
  }
}
