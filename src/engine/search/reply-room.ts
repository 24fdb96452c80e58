import { getHeapStatistics } from 'node:v8'
import { isArray, type Json, type JsonObject, RawJson } from '../json/value.js'
import { circuitBroken } from './budget.js'

const MB = 2 ** 20
/** A reply is one string, which V8 ends at 512 MB, and it is in memory several times over while it is written. */
const MAX_REPLY_BYTES = Math.min(400 * MB, getHeapStatistics().heap_size_limit / 8)
/** Stands for a value's punctuation, and for the memory that it takes until it is text. */
const VALUE_BYTES = 8
const HIT_BYTES = 128

/** Adds up a reply as it is made, since a short request can ask for the same large thing many times. */
export class ReplyRoom {
  private bytes = 0

  take(bytes: number): void {
    this.check(bytes)
    this.bytes += bytes
  }

  /** Throws unless this much more would fit. */
  check(bytes: number): void {
    if (this.bytes + bytes <= MAX_REPLY_BYTES) return
    throw circuitBroken(
      `The reply would be over ${Math.floor(MAX_REPLY_BYTES / MB)} MB. Ask for fewer hits, fields or buckets at a time.`,
    )
  }

  /** Looks only at the parts that can be large. */
  takeHit({ _source, fields, highlight, sort, matched_queries, inner_hits, _explanation }: JsonObject): void {
    const shown = sizeOf(_source) + sizeOf(fields) + sizeOf(highlight) + sizeOf(sort)
    this.take(HIT_BYTES + shown + sizeOf(matched_queries) + sizeOf(inner_hits) + sizeOf(_explanation))
  }
}

/** About how long it will be as text. */
export function sizeOf(json: Json | undefined): number {
  if (json === undefined) return 0
  if (typeof json === 'string') return VALUE_BYTES + json.length
  if (typeof json !== 'object' || json === null) return VALUE_BYTES
  if (json instanceof RawJson) return VALUE_BYTES + json.text.length
  let size = VALUE_BYTES
  if (isArray(json)) for (const item of json) size += sizeOf(item)
  else for (const key in json) if (json[key] !== undefined) size += key.length + sizeOf(json[key])
  return size
}
