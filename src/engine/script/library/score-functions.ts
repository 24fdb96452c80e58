import { illegalArgument } from '../../errors.js'
import { parseTimeValue } from '../../json/time-value.js'
import { DateFormat, DEFAULT_DATE_FORMAT } from '../../mapping/date/format.js'
import { parseDateMath } from '../../mapping/date/math.js'
import { arcDistance, parseDistance } from '../../mapping/geo/distance.js'
import { parsePoint } from '../../mapping/geo/point.js'
import { spend } from '../runtime/budget.js'
import { itemsOf } from '../runtime/containers.js'
import type { DateTime } from '../runtime/date-time.js'
import { type DocLookup, type PointValue, VectorValues } from '../runtime/doc-values.js'
import { asNumber, floatOf } from '../runtime/numbers.js'
import { hashOf, textOf, type Value } from '../runtime/value.js'
import type { Classes, Implementation } from './java-class.js'

/** Each falls from 1 at no distance to `decay` at a distance of 1, measured in scales. */
export const DECAY_CURVES = {
  gauss: (distance, decay) => decay ** (distance * distance),
  exp: (distance, decay) => decay ** distance,
  linear: (distance, decay) => Math.max(0, 1 - distance * (1 - decay)),
} satisfies Record<string, (distance: number, decay: number) => number>

/** A query's vector is read once, as in Elasticsearch, and not for each document. */
const queryVectors = new WeakMap<object, Float32Array>()

function vectorFunction(measure: (query: Float32Array, stored: Float32Array) => number): Implementation {
  return (doc: DocLookup, list: Value & object, field: Value) => {
    const values = typeof field === 'string' ? doc.field(field) : field
    if (!(values instanceof VectorValues))
      throw illegalArgument('A vector function needs the name of a [dense_vector] field')
    let query = queryVectors.get(list)
    if (!query) {
      query = Float32Array.from(itemsOf(list), (component) => floatOf(asNumber(component)))
      queryVectors.set(list, query)
    }
    const stored = values.vector()
    if (query.length !== stored.length) {
      throw illegalArgument(
        `The query vector has a different number of dimensions [${query.length}] than the document vectors [${stored.length}].`,
      )
    }
    spend(query.length)
    return measure(query, stored)
  }
}

function dotProduct(query: Float32Array, stored: Float32Array): number {
  let sum = 0
  for (let place = 0; place < query.length; place++) sum += query[place] * stored[place]
  return sum
}

function cosine(query: Float32Array, stored: Float32Array): number {
  const queryLength = Math.sqrt(dotProduct(query, query))
  if (queryLength === 0) throw illegalArgument('The [cosine] similarity does not support vectors with zero magnitude.')
  // Rounding must not take it past -1, where `cosineSimilarity(...) + 1` would be a negative score.
  return Math.max(-1, Math.fround(dotProduct(query, stored) / queryLength / Math.sqrt(dotProduct(stored, stored))))
}

function manhattan(query: Float32Array, stored: Float32Array): number {
  let sum = 0
  for (let place = 0; place < query.length; place++) sum += Math.abs(query[place] - stored[place])
  return sum
}

function euclidean(query: Float32Array, stored: Float32Array): number {
  let sum = 0
  for (let place = 0; place < query.length; place++) sum += (query[place] - stored[place]) ** 2
  return Math.sqrt(sum)
}

function decayFunctions([name, curve]: [string, (distance: number, decay: number) => number]): [
  string,
  Implementation,
][] {
  const suffix = name[0].toUpperCase() + name.slice(1)
  const numeric = (_doc: Value, origin: number, scale: number, offset: number, decay: number, value: number): number =>
    curve(Math.max(0, Math.abs(value - origin) - offset) / scale, decay)
  const date = (
    doc: Value,
    origin: string,
    scale: string,
    offset: string,
    decay: number,
    { millis }: DateTime,
  ): number => {
    if (origin.startsWith('now'))
      throw illegalArgument('A script cannot use [now] as an origin: pass the date in [params]')
    const originMillis = parseDateMath(origin, { format: DateFormat.of(DEFAULT_DATE_FORMAT), now: 0 })
    return numeric(doc, originMillis, parseTimeValue(scale, 'scale'), parseTimeValue(offset, 'offset'), decay, millis)
  }
  const geo = (
    doc: Value,
    origin: string,
    scale: string,
    offset: string,
    decay: number,
    { lat, lon }: PointValue,
  ): number =>
    numeric(doc, 0, parseDistance(scale), parseDistance(offset), decay, arcDistance(parsePoint(origin), lat, lon))
  return [
    [`double decayGeo${suffix}(String, String, String, double, GeoPoint)`, geo],
    [`double decayNumeric${suffix}(double, double, double, double, double)`, numeric],
    [`double decayDate${suffix}(String, String, String, double, ZonedDateTime)`, date],
  ]
}

/** Evenly spread from 0 up to 1, and the same on each run. They are not the numbers that Elasticsearch draws. */
function randomScore(lookup: DocLookup, seed: number, field?: string): number {
  const { segment, doc } = lookup
  const identity = field === undefined || field === '_seq_no' ? segment.ids.text(doc) : textOf(lookup.field(field))
  let hash = Math.imul(hashOf(identity) ^ Math.imul(seed, 0x9e3779b1), 0xcc9e2d51)
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return ((hash ^ (hash >>> 16)) >>> 8) / 2 ** 24
}

/** The functions that only a scoring script has. Their receiver is its `doc`. */
export const SCORE_CLASSES: Classes = {
  ScoreScript: {
    methods: {
      'double cosineSimilarity(List, Object)': vectorFunction(cosine),
      'double dotProduct(List, Object)': vectorFunction((query, stored) => Math.fround(dotProduct(query, stored))),
      'double l1norm(List, Object)': vectorFunction(manhattan),
      'double l2norm(List, Object)': vectorFunction(euclidean),
      'double saturation(double, double)': (_doc: Value, value: number, pivot: number) => value / (pivot + value),
      'double sigmoid(double, double, double)': (_doc: Value, value: number, pivot: number, exponent: number) =>
        value ** exponent / (pivot ** exponent + value ** exponent),
      'double randomScore(int)': randomScore,
      'double randomScore(int, String)': randomScore,
      ...Object.fromEntries(Object.entries(DECAY_CURVES).flatMap(decayFunctions)),
    },
  },
}
