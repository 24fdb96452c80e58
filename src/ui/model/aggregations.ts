import type { Field } from './fields.js'

/** As much of any aggregation's result as the page reads. */
export interface Aggregate {
  readonly doc_count?: number
  readonly sum_other_doc_count?: number
  readonly buckets?: readonly Bucket[]
  readonly value?: number
  readonly min?: number | null
  readonly max?: number | null
  readonly values?: Readonly<Record<string, number | null>>
  /** What a `filter` or a `nested` aggregation wraps. */
  readonly inner?: Aggregate
}

interface Bucket {
  readonly key: string | number
  readonly key_as_string?: string
  readonly doc_count: number
  /** In a nested field, where `doc_count` counts the objects. */
  readonly documents?: { readonly doc_count: number }
}

/** A field's name, less what an aggregation's cannot hold. Those that start with `_` are kept for the page's own. */
export function aggregationName(name: string): string {
  return name.replace(/^_|[[\]>%]/g, (character) => `%${character.charCodeAt(0).toString(16)}`)
}

export function reaching({ nested }: Field, aggregation: object): object {
  return nested === undefined ? aggregation : { nested: { path: nested }, aggs: { inner: aggregation } }
}

export function unwrapped(aggregate: Aggregate | undefined): Aggregate {
  return aggregate?.inner ? unwrapped(aggregate.inner) : (aggregate ?? {})
}
