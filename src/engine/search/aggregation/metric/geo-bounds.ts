import { jsonDouble } from '../../../json/java-number.js'
import type { JsonObject } from '../../../json/value.js'
import type { Leaf } from '../../../segment/snapshot.js'
import type { Aggregation, AggregationParser, Aggregator, Part, Rows } from '../aggregation.js'
import { aggregationOptions } from '../options.js'
import { valueAt, withRoom } from '../per-bucket.js'
import { PointSource, type PointValues } from '../values/point-source.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'

/** Each bucket has three spans: of latitudes, and of the longitudes on either side of Greenwich. */
const LATITUDES = 0
const EAST = 1
const WEST = 2
const SPAN_COUNT = 3

/** The smallest box around a field's points. Unless `wrap_longitude` is false, it may cross the date line. */
export const parseGeoBounds: AggregationParser = (body, name): Aggregation<BoundsAggregator> => {
  const options = aggregationOptions(body, 'geo_bounds', name)
  const wraps = options.boolean('wrap_longitude') ?? true
  const source = new PointSource(options)
  return {
    typeName: () => 'geo_bounds',
    bind: (scope) => new BoundsAggregator(source.bind(scope)),
    reduce: (parts) => ({ json: describeBounds(parts, wraps) }),
  }
}

function describeBounds(parts: readonly Part<BoundsAggregator>[], wraps: boolean): JsonObject {
  const [latitudes, east, west] = [LATITUDES, EAST, WEST].map((span) => ({
    min: Math.min(...parts.map(({ aggregator, bucket }) => valueAt(aggregator.mins, placeOf(bucket, span), Infinity))),
    max: Math.max(
      ...parts.map(({ aggregator, bucket }) => valueAt(aggregator.maxes, placeOf(bucket, span), -Infinity)),
    ),
  }))
  if (latitudes.min > latitudes.max) return {}
  const hasBothSides = east.min <= east.max && west.min <= west.max
  const crosses = wraps && hasBothSides && 180 - east.min + (180 + west.max) < east.max - west.min
  const left = crosses ? east.min : Math.min(west.min, east.min)
  const right = crosses ? west.max : Math.max(west.max, east.max)
  const corner = (lat: number, lon: number) => ({ lat: jsonDouble(lat), lon: jsonDouble(lon) })
  return { bounds: { top_left: corner(latitudes.max, left), bottom_right: corner(latitudes.min, right) } }
}

function placeOf(bucket: number, span: number): number {
  return bucket * SPAN_COUNT + span
}

class BoundsAggregator implements Aggregator, ValueSink {
  mins = new Float64Array(0)
  maxes = new Float64Array(0)

  constructor(private readonly points: PointValues) {}

  enter(leaf: Leaf): void {
    this.points.enter(leaf)
  }

  collect(rows: Rows): void {
    this.mins = withRoom(this.mins, rows.bucketCount * SPAN_COUNT, Infinity)
    this.maxes = withRoom(this.maxes, rows.bucketCount * SPAN_COUNT, -Infinity)
    this.points.read(rows, this)
  }

  take(rows: ValueRows): void {
    const { buckets } = rows
    this.points.decode(rows, (row, lat, lon) => {
      this.stretch(placeOf(buckets[row], LATITUDES), lat)
      this.stretch(placeOf(buckets[row], lon >= 0 ? EAST : WEST), lon)
    })
  }

  private stretch(place: number, degrees: number): void {
    if (degrees < this.mins[place]) this.mins[place] = degrees
    if (degrees > this.maxes[place]) this.maxes[place] = degrees
  }
}
