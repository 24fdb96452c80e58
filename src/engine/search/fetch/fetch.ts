import { jsonFloat } from '../../json/java-number.js'
import { parseJson } from '../../json/parse.js'
import { emptyObject, type Json, type JsonObject } from '../../json/value.js'
import { IGNORED_FIELD, ROUTING_FIELD } from '../../mapping/metadata-fields.js'
import type { SourceFilter } from '../../mapping/source-filter.js'
import type { Segment } from '../../segment/segment.js'
import type { StoredDocument } from '../../segment/stored-record.js'
import type { SearchContext } from '../context.js'
import type { Hit } from '../hits/hit.js'
import { rootOf } from '../nested/blocks.js'
import type { SortKey } from '../sort/sort-key.js'
import { describeExplanation, explain, scoreOf } from '../weight/explanation.js'
import type { Weight } from '../weight/weight.js'
import { NestedIdentity } from './nested-identity.js'
import type { FetchedHit, FetchOptions } from './options.js'

/** How some hits were found. */
export interface HitOrigin {
  readonly context: SearchContext
  readonly weight: Weight
  /** The keys whose values are shown. */
  readonly sortKeys: readonly SortKey[]
  readonly scored: boolean
}

export type HitFetcher = (hit: Hit) => JsonObject

/** Returns what turns a hit into its entry in the reply. Only now is a document's record read. */
export function hitFetcher({ context, weight, sortKeys, scored }: HitOrigin, options: FetchOptions): HitFetcher {
  const { mapping, target } = context
  const { metadata, seqNo } = options
  const sourceFilter = options.source.forMapping(mapping)
  const showsSource = mapping.sourceEnabled && sourceFilter.enabled
  const highlight = options.highlight?.prepare(context, weight)
  const fields = fieldsFetcher(context, options)
  const matchedQueries = namedQueryMatcher(context)
  const innerHits = [...context.innerHits]

  return (hit) => {
    const { leaf, doc } = hit
    const nested = leaf.segment.isNested(doc) ? NestedIdentity.of(context, leaf, doc) : undefined
    const fetched = new LazyHit(hit, nested)
    const extras = metadata && !nested && hasExtras(leaf.segment) ? fetched.document : undefined
    return {
      _shard: options.explain ? `[${target.name}][0]` : undefined,
      _node: options.explain ? 'limber' : undefined,
      _index: target.name,
      // Elasticsearch reads it along with the text to highlight.
      _id: metadata || highlight ? leaf.segment.ids.text(rootOf(leaf, doc)) : undefined,
      _nested: nested?.describe(),
      _version: options.version ? fetched.document.version : undefined,
      _seq_no: seqNo ? fetched.document.seqNo : undefined,
      _primary_term: seqNo ? 1 : undefined,
      _score: scored ? jsonFloat(hit.score) : null,
      _routing: extras?.routing,
      _ignored: extras?.ignored,
      _source: showsSource ? fetched.filteredSource(sourceFilter) : undefined,
      fields: fields?.(fetched),
      ignored_field_values: Object.keys(fetched.ignoredValues).length > 0 ? fetched.ignoredValues : undefined,
      highlight: highlight?.(fetched.source(), hit),
      sort: sortKeys.length > 0 ? sortKeys.map((key, place) => key.toJson(hit.sortValues[place])) : undefined,
      matched_queries: matchedQueries?.(hit),
      _explanation: options.explain ? explainHit(weight, hit) : undefined,
      inner_hits:
        innerHits.length > 0
          ? Object.fromEntries(innerHits.map(([name, fetch]) => [name, { hits: fetch(hit, metadata) }]))
          : undefined,
    }
  }
}

/** Whether any of the segment's documents has a routing or an ignored value. */
function hasExtras(segment: Segment): boolean {
  return segment.inverted(ROUTING_FIELD.name) !== undefined || segment.inverted(IGNORED_FIELD.name) !== undefined
}

/** Reads the record, and parses its source, only if the reply needs them. */
class LazyHit implements FetchedHit {
  readonly ignoredValues = emptyObject()
  private stored: StoredDocument | undefined
  private parsed: JsonObject | undefined

  constructor(
    readonly hit: Hit,
    private readonly nested: NestedIdentity | undefined,
  ) {}

  get document(): StoredDocument {
    const { leaf, doc } = this.hit
    this.stored ??= leaf.segment.document(rootOf(leaf, doc))
    return this.stored
  }

  source(): JsonObject {
    if (!this.parsed) {
      const whole = parseJson(this.document.source, 'verbatim') as JsonObject
      this.parsed = this.nested?.isolate(whole) ?? whole
    }
    return this.parsed
  }

  filteredSource(filter: SourceFilter): Json | undefined {
    return this.nested ? this.nested.filter(this.source(), filter) : filter.apply(this.document.source)
  }
}

function fieldsFetcher(
  context: SearchContext,
  options: FetchOptions,
): ((fetched: FetchedHit) => JsonObject | undefined) | undefined {
  if (options.fields.length === 0) return undefined
  const sources = options.fields.map((source) => source(context))
  return (fetched) => {
    const fields = emptyObject()
    for (const source of sources) Object.assign(fields, source(fetched, fields))
    return Object.values(fields).some((values) => values !== undefined) ? fields : undefined
  }
}

function namedQueryMatcher(context: SearchContext): ((hit: Hit) => string[] | undefined) | undefined {
  if (context.namedQueries.size === 0) return undefined
  const named = [...context.namedQueries].map(([name, query]) => ({
    name,
    weight: query.weight(context.at(context.nestedPath), 0),
  }))
  return ({ leaf, doc }) => {
    const matched = named.filter(({ weight }) => scoreOf(weight, leaf, doc) !== undefined)
    return matched.length > 0 ? matched.map(({ name }) => name) : undefined
  }
}

function explainHit(weight: Weight, hit: Hit): JsonObject | undefined {
  const explanation = explain(weight, hit.leaf, hit.doc)
  return explanation && describeExplanation(hit.revise?.(explanation) ?? explanation)
}
