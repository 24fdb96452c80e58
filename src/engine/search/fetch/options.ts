import { illegalArgument, validationFailed } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { Json, JsonObject } from '../../json/value.js'
import { limitPatterns } from '../../mapping/pattern-limit.js'
import { SourceFilter } from '../../mapping/source-filter.js'
import { storedFields } from '../../mapping/source-values.js'
import type { SearchContext } from '../context.js'
import { type Highlight, parseHighlight } from '../highlight/highlight.js'
import type { Hit } from '../hits/hit.js'
import { docValueFields } from './docvalue-fields.js'
import { readFieldRequests } from './field-requests.js'
import { parseScriptFields } from './script-fields.js'
import { sourceFields } from './source-fields.js'

/** A hit on its way into the reply. */
export interface FetchedHit {
  readonly hit: Hit
  /** Filled with the values that were asked for and had not been indexed, by field. */
  readonly ignoredValues: Record<string, Json>
  /** Parsed on first use, with `verbatim` numbers. For a nested object, the document cut down to just that object. */
  source(): JsonObject
}

/** Something that adds to a hit's `fields`. It replaces what is there under the same name. It is prepared once for each index that has hits. */
export type FieldsSource = (
  context: SearchContext,
) => (fetched: FetchedHit, earlier: JsonObject) => JsonObject | undefined

/** What a request wants to see of each hit. A search, its inner hits and `top_hits` all say it in the same words. */
export interface FetchOptions {
  readonly source: SourceFilter
  readonly fields: readonly FieldsSource[]
  /** The one among them that the option `fields` asked for. */
  readonly sourceFields: FieldsSource | undefined
  /** Whether to show `_id`, `_routing` and `_ignored`. */
  readonly metadata: boolean
  readonly version: boolean
  readonly seqNo: boolean
  readonly explain: boolean
  readonly highlight: Highlight | undefined
}

export function readFetchOptions(options: Options): FetchOptions {
  const fromColumns = readFieldRequests(options, 'docvalue_fields')
  const fromSource = readFieldRequests(options, 'fields')
  const sourceJson = options.value('_source')
  const stored = limitPatterns('stored_fields', options.strings('stored_fields'))
  const metadata = !stored?.includes('_none_')
  const scripted = options.object('script_fields')
  // Naming stored or scripted fields turns `_source` off, unless it is asked for too.
  const sourceByDefault = stored ? stored.includes('_source') : Object.keys(scripted ?? {}).length === 0
  const source = sourceJson === undefined && !sourceByDefault ? SourceFilter.NONE : SourceFilter.parse(sourceJson)
  if (!metadata && stored?.length !== 1) throw illegalArgument('cannot combine _none_ with other fields')
  if (!metadata && source.enabled)
    throw validationFailed('[stored_fields] cannot be disabled if [_source] is requested')
  if (!metadata && fromSource.length > 0)
    throw validationFailed('[stored_fields] cannot be disabled when using the [fields] option')

  const requested = fromSource.length > 0 ? sourceFields(fromSource) : undefined
  const highlight = options.object('highlight')
  return {
    source,
    fields: [
      ...(stored && metadata ? [storedFieldsSource(stored)] : []),
      ...(fromColumns.length > 0 ? [docValueFields(fromColumns)] : []),
      ...(requested ? [requested] : []),
      ...(scripted ? [parseScriptFields(scripted)] : []),
    ],
    sourceFields: requested,
    metadata,
    version: options.boolean('version') ?? false,
    seqNo: options.boolean('seq_no_primary_term') ?? false,
    explain: options.boolean('explain') ?? false,
    highlight: highlight && parseHighlight(highlight),
  }
}

function storedFieldsSource(patterns: readonly string[]): FieldsSource {
  return ({ mapping }) =>
    (fetched) =>
      storedFields(mapping, patterns, fetched.source())
}
