import { illegalArgument, parsingError } from '../../../errors.js'
import { isObject } from '../../../json/value.js'
import { distanceFunction, metresPerUnit } from '../../../mapping/geo/distance.js'
import { parsePoint } from '../../../mapping/geo/point.js'
import type { Leaf } from '../../../segment/snapshot.js'
import type { AggregationParser, Rows } from '../aggregation.js'
import { aggregationOptions, readOption } from '../options.js'
import { NumberValues } from '../values/number-values.js'
import { PointSource, type PointValues } from '../values/point-source.js'
import { PLAIN_FORMAT } from '../values/value-format.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'
import { Ranges } from './range.js'

/** A bucket for each ring around a point. */
export const parseGeoDistance: AggregationParser = (body, name, children) =>
  new Ranges('geo_distance', aggregationOptions(body, 'geo_distance', name), children, (options) => {
    const origin = readOption(options, 'origin', (json) => {
      if (isObject(json) && 'coordinates' in json) throw parsingError('[origin] takes [lat] and [lon], and not GeoJSON')
      return parsePoint(json)
    })
    const unit = options.within('unit', () => metresPerUnit(options.string('unit')))
    const measure = options.within('distance_type', () => distanceFunction(options.string('distance_type')))
    const source = new PointSource(options)
    return (scope) => {
      if (!origin) throw illegalArgument(`Aggregation [${name}] must define an [origin].`)
      return { values: new Distances(source.bind(scope), (lat, lon) => measure(origin, lat, lon) / unit) }
    }
  })

class Distances extends NumberValues {
  constructor(
    private readonly points: PointValues,
    private readonly distanceTo: (lat: number, lon: number) => number,
  ) {
    super(points.field, false, PLAIN_FORMAT, points.missing)
  }

  override enter(leaf: Leaf): void {
    this.points.enter(leaf)
  }

  override read(rows: Rows, sink: ValueSink): void {
    this.points.read(rows, { take: (points) => sink.take(this.measure(points)) })
  }

  private measure(rows: ValueRows): ValueRows {
    const { numbers, count } = rows
    this.points.decode(rows, (row, lat, lon) => {
      numbers[row] = this.distanceTo(lat, lon)
    })
    rows.hasResiduals = false
    // A document's values must rise.
    for (let first = 0, end = 1; rows.hasRepeats && first < count; first = end++) {
      while (end < count && rows.continues(end)) end++
      if (end - first > 1) numbers.subarray(first, end).sort()
    }
    return rows
  }
}
