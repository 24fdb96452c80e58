import { parseJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import { emptyObject, isArray, isObject, type Json, type JsonObject, RawJson } from '../json/value.js'
import type { SourceFilter } from '../mapping/source-filter.js'
import type { Script } from '../script/script.js'

/** A partial update. Its numbers are verbatim, so that the new source spells them as they were sent. */
export interface Update {
  readonly doc: JsonObject
  /** Takes the place of `doc`. */
  readonly script: Script | undefined
  /** The document to create when there is none. */
  readonly upsert: JsonObject | undefined
  /** Whether the script runs on `upsert` too. */
  readonly scriptedUpsert: boolean
  readonly detectNoop: boolean
  /** `retry_on_conflict`. An update here is one step, so none is ever needed. */
  readonly retries: number
  /** The part of the new source that the reply shows. */
  readonly echo: SourceFilter | undefined
}

/** The source after the update. It is `source` itself when the update is a no-op. */
export function updatedSource(update: Update, source: Buffer | undefined): Buffer {
  if (!source) return Buffer.from(stringifyJson(update.upsert ?? update.doc))
  const before = parseJson(source, 'verbatim') as JsonObject
  const after = merge(before, update.doc)
  return update.detectNoop && isSame(before, after) ? source : Buffer.from(stringifyJson(after))
}

/** Objects merge at every depth. All else, arrays too, is replaced. */
function merge(base: JsonObject, changes: JsonObject): JsonObject {
  const merged = Object.assign(emptyObject<Json | undefined>(), base)
  for (const [key, change] of Object.entries(changes)) {
    const old = merged[key]
    merged[key] = isObject(old) && isObject(change) ? merge(old, change) : change
  }
  return merged
}

function isSame(left: Json | undefined, right: Json | undefined): boolean {
  if (left === right) return true
  if (isArray(left)) {
    return isArray(right) && left.length === right.length && left.every((item, place) => isSame(item, right[place]))
  }
  if (isObject(left)) {
    const keys = Object.keys(left)
    return (
      isObject(right) && keys.length === Object.keys(right).length && keys.every((key) => isSame(left[key], right[key]))
    )
  }
  const fraction = asFraction(left)
  return fraction !== undefined && Object.is(fraction, asFraction(right))
}

/** To Elasticsearch `1.0` is `1.00`, and neither is `1`. */
function asFraction(value: Json | undefined): number | undefined {
  if (value instanceof RawJson) return Number(value.text)
  return typeof value === 'number' && !Number.isSafeInteger(value) ? value : undefined
}
