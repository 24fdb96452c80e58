import { illegalArgument } from '../../../errors.js'
import { distanceFunction, metresPerUnit } from '../../../mapping/geo/distance.js'
import { parsePoint } from '../../../mapping/geo/point.js'
import type { AggregationParser } from '../aggregation.js'
import { aggregationOptions, readOption } from '../options.js'
import { ComputedNumbers } from '../values/computed-values.js'
import { PointSource } from '../values/point-source.js'
import { PLAIN_FORMAT } from '../values/value-format.js'
import { Ranges } from './range.js'

const DISTANCES = { isDate: false, isIntegral: false, format: PLAIN_FORMAT, missing: Number.NaN }

/** A bucket for each ring around a point. */
export const parseGeoDistance: AggregationParser = (body, name, children) =>
  new Ranges('geo_distance', aggregationOptions(body, 'geo_distance', name), children, (options) => {
    const origin = readOption(options, 'origin', (json) => parsePoint(json))
    const unit = options.within('unit', () => metresPerUnit(options.string('unit')))
    const measure = options.within('distance_type', () => distanceFunction(options.string('distance_type')))
    const source = new PointSource(options)
    return (scope) => {
      if (!origin) throw illegalArgument(`Aggregation [${name}] must define an [origin].`)
      const points = source.bind(scope)
      return new ComputedNumbers(DISTANCES, (leaf) => {
        const pointsOf = points(leaf)
        return (doc) => pointsOf(doc).map(({ lat, lon }) => measure(origin, lat, lon) / unit)
      })
    }
  })
