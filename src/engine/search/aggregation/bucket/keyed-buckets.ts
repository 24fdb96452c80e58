import { stringifyJson } from '../../../json/stringify.js'
import { type Json, type JsonObject, RawJson } from '../../../json/value.js'

/** Buckets by key, as text: an object would move keys such as `2024` ahead of the others. */
export function keyedBuckets(entries: readonly (readonly [key: string, bucket: JsonObject])[]): Json {
  return new RawJson(`{${entries.map(([key, bucket]) => `${JSON.stringify(key)}:${stringifyJson(bucket)}`).join(',')}}`)
}
