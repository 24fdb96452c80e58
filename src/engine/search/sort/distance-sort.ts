import { illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import { arcDistance, distanceFunction, metresPerUnit } from '../../mapping/geo/distance.js'
import { isOnEarth, normalizePoint, parsePoint, pointError, splitPoints } from '../../mapping/geo/point.js'
import { latitudeAt, longitudeAt } from '../../mapping/geo/point-column.js'
import { MULTI_VALUE_MODES } from '../multi-value-mode.js'
import { requireColumn } from '../require-column.js'
import { computedKey } from './computed-key.js'
import { requireNestedOption } from './field-sort.js'
import { nestedColumns, OWN_COLUMNS, parseNestedSort } from './sort-columns.js'
import type { SortClause } from './sort-key.js'

/** The mode picks among the distances from every origin to every point. A document with no point is infinitely far away. */
export function parseDistanceSort(descending: boolean, options: Options): SortClause {
  const unit = metresPerUnit(options.string('unit'))
  const askedMeasure = distanceFunction(options.string('distance_type'))
  const combine =
    MULTI_VALUE_MODES[options.choice('mode', ['min', 'max', 'avg', 'median']) ?? (descending ? 'max' : 'min')]
  const validation = options.choice('validation_method', ['strict', 'coerce', 'ignore_malformed']) ?? 'strict'
  const ignoresUnmapped = options.boolean('ignore_unmapped') ?? false
  const nestedJson = options.object('nested')
  const nested = nestedJson && parseNestedSort(nestedJson)
  const [name, second] = options.remainingKeys()
  if (name === undefined || second !== undefined)
    throw illegalArgument(`${options.owner} takes one field, with the points to measure from`)
  const given = splitPoints(options.value(name) ?? null).map((json) => parsePoint(json))
  if (given.length === 0) throw illegalArgument('Geo distance sorting needs at least one point.')
  const origins = validation === 'coerce' ? given.map(normalizePoint) : given

  // For the plainest sort, Elasticsearch hands over to Lucene, which measures arcs whatever the request says.
  const isPlain = !nested && !descending && combine === MULTI_VALUE_MODES.min && unit === 1 && origins.length === 1
  const measure = isPlain ? arcDistance : askedMeasure

  return {
    bind(context) {
      const stray = validation === 'strict' ? origins.find((origin) => !isOnEarth(origin)) : undefined
      if (stray)
        throw pointError(`illegal point [${stray.lat}, ${stray.lon}] for [GeoDistanceSort] for field [${name}]`)
      const field = context.field(name)
      if (!field && ignoresUnmapped) return computedKey('double', descending, () => () => Infinity)
      if (!field) throw illegalArgument(`failed to find mapper for [${name}] for geo distance based sort`)
      if (field.kind !== 'point')
        throw illegalArgument(`unable to apply geo distance sort to field [${name}] of type [${field.type}]`)
      requireColumn(field)
      if (!nested) requireNestedOption(context, field)
      const columns = nested ? nestedColumns(context, nested) : OWN_COLUMNS
      return computedKey('double', descending, (leaf) => {
        const column = columns.numbers(leaf, field.name)
        return (doc) => {
          const distances: number[] = []
          for (let place = column?.start(doc) ?? 0; column && place < column.end(doc); place++) {
            for (const origin of origins)
              distances.push(measure(origin, latitudeAt(column, place), longitudeAt(column, place)) / unit)
          }
          return distances.length === 0 ? Infinity : combine(distances)
        }
      })
    },
  }
}
