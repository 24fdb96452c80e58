import type { Json } from '../json/value.js'
import type { Mapping } from '../mapping/mapping.js'
import type { Snapshot } from '../segment/snapshot.js'

/** What searching needs of an index. */
export interface SearchTarget {
  readonly name: string
  readonly uuid: string
  readonly mapping: Mapping
  /** All of the index's aliases. */
  readonly aliases?: readonly string[]
  /** The query that documents must match, when the request reached the index only through filtered aliases. */
  readonly aliasFilter?: Json
  /** By its full name, such as `index.max_result_window`. An unset one gives its default. */
  setting(name: string): string | undefined
  /** The caller releases it. */
  acquire(): Promise<Snapshot>
}
