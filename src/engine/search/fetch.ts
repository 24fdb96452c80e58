import { jsonFloat } from '../json/java-number.js'
import { parseJson } from '../json/parse.js'
import type { JsonObject } from '../json/value.js'
import type { SourceFilter } from '../mapping/source-filter.js'
import { storedFields } from '../mapping/source-values.js'
import type { SearchContext } from './context.js'
import type { Highlight } from './highlight/highlight.js'
import type { Hit } from './hits/hit.js'
import type { SortKey } from './sort/sort-key.js'
import type { Weight } from './weight/weight.js'

/** What a request wants to see of each hit. */
export interface FetchOptions {
  readonly source: SourceFilter
  readonly storedFields: string[] | undefined
  /** Whether to show `_id`, `_routing` and `_ignored`. */
  readonly metadata: boolean
  readonly version: boolean
  readonly seqNo: boolean
  readonly highlight: Highlight | undefined
}

/** How some hits were found. */
export interface HitOrigin {
  readonly context: SearchContext
  readonly weight: Weight
  readonly sortKeys: readonly SortKey[]
  readonly scored: boolean
}

/** Returns what turns a hit into its entry in the reply. Only now is a document's record read. */
export function hitFetcher(origin: HitOrigin, options: FetchOptions): (hit: Hit) => JsonObject {
  const { context, sortKeys, scored } = origin
  const { mapping } = context
  const { metadata, seqNo } = options
  const highlight = options.highlight?.prepare(context, origin.weight)
  const matchedQueries = namedQueryMatcher(context)

  return (hit) => {
    const document = hit.leaf.segment.document(hit.doc)
    const source =
      highlight || options.storedFields ? (parseJson(document.source, 'verbatim') as JsonObject) : undefined
    return {
      _index: context.target.name,
      _id: metadata ? document.id : undefined,
      _version: options.version ? document.version : undefined,
      _seq_no: seqNo ? document.seqNo : undefined,
      _primary_term: seqNo ? 1 : undefined,
      _score: scored ? jsonFloat(hit.score) : null,
      _routing: metadata ? document.routing : undefined,
      _ignored: metadata ? document.ignored : undefined,
      _source: mapping.sourceEnabled ? options.source.apply(document.source) : undefined,
      fields: source && options.storedFields && storedFields(mapping, options.storedFields, source),
      highlight: source && highlight?.(source),
      sort: sortKeys.length > 0 ? sortKeys.map((key, place) => key.toJson(hit.sortValues[place])) : undefined,
      matched_queries: matchedQueries?.(hit),
    }
  }
}

function namedQueryMatcher(context: SearchContext): ((hit: Hit) => string[] | undefined) | undefined {
  if (context.namedQueries.size === 0) return undefined
  const named = [...context.namedQueries].map(([name, query]) => ({ name, weight: query.weight(context, 0) }))
  return ({ leaf, doc }) => {
    const matched = named.filter(({ weight }) => weight.scorer(leaf)?.probe(doc) === doc)
    return matched.length > 0 ? matched.map(({ name }) => name) : undefined
  }
}
