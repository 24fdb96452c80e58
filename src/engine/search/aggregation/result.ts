import { jsonDouble } from '../../json/java-number.js'
import { stringifyJson } from '../../json/stringify.js'
import { emptyObject, type Json, type JsonObject, RawJson } from '../../json/value.js'
import type { BucketKey } from './bucket/order.js'
import type { ValueFormat } from './values/value-format.js'

/** What an aggregation comes to in one bucket. All but `json` is there for a `buckets_path` to follow. */
export interface Result {
  readonly json: JsonObject
  /** `undefined` if it has no value of that name, or has several and none was named. */
  value?(name: string | undefined): number | undefined
  /** For an aggregation that always has exactly one. */
  readonly bucket?: ReplyBucket
  readonly buckets?: readonly ReplyBucket[]
}

/** A bucket of the reply, apart from the aggregations inside it. */
export interface BucketHead {
  readonly key: BucketKey
  /** The key as text. */
  readonly label: string
  readonly docCount: number
  /** Its own members in the reply. */
  readonly own: JsonObject
}

/** How a request names an aggregation or a pipeline. */
export interface Named {
  readonly name: string
  readonly meta: JsonObject | undefined
}

/** A bucket of the reply, with the results that have so far been worked out inside it. */
export class ReplyBucket {
  /** Most buckets have nothing inside, and are spared both. */
  private inside: { readonly results: Map<string, Result>; readonly json: Record<string, Json | undefined> } | undefined

  constructor(
    readonly head: BucketHead,
    private readonly typedKeys: boolean,
  ) {}

  get json(): JsonObject {
    return this.inside?.json ?? this.head.own
  }

  result(name: string): Result | undefined {
    return this.inside?.results.get(name)
  }

  add({ name, meta }: Named, typeName: string, result: Result): void {
    this.inside ??= { results: new Map(), json: Object.assign(emptyObject(), this.head.own) }
    this.inside.results.set(name, result)
    this.inside.json[this.typedKeys ? `${typeName}#${name}` : name] = meta ? { meta, ...result.json } : result.json
  }
}

export function singleValue(value: number, json: JsonObject): Result {
  return { json, value: (name) => (name === undefined || name === 'value' ? value : undefined) }
}

export function simpleValue(value: number, format: ValueFormat): Result {
  return singleValue(value, describeNumber('value', value, format))
}

export function namedValues(values: Readonly<Record<string, number>>, json: JsonObject): Result {
  return { json, value: (name = '') => (Object.hasOwn(values, name) ? values[name] : undefined) }
}

/** A number under `key`, and its text beside it. One that is not finite shows as `null`. */
export function describeNumber(key: string, value: number, format: ValueFormat): JsonObject {
  if (!Number.isFinite(value)) return { [key]: null }
  return { [key]: jsonDouble(value), [`${key}_as_string`]: format.print(value) }
}

/** @param beside What the reply has ahead of the buckets. */
export function manyBuckets(buckets: readonly ReplyBucket[], keyed = false, beside: JsonObject = {}): Result {
  return { json: { ...beside, buckets: keyed ? byLabel(buckets) : buckets.map(({ json }) => json) }, buckets }
}

/** As text, since an object would move keys such as `2024` ahead of the others. */
function byLabel(buckets: readonly ReplyBucket[]): Json {
  const members = buckets.map(({ head, json }) => `${JSON.stringify(head.label)}:${stringifyJson(json)}`)
  return new RawJson(`{${members.join(',')}}`)
}
