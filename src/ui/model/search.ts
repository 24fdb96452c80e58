import { tokenCount } from '../../client/text-search.js'
import { counted } from '../../protocol/counts.js'
import { type ErrorCause, messageOf } from '../../protocol/errors.js'
import { type Aggregate, aggregationName, unwrapped } from './aggregations.js'
import { type Api, indexPath } from './api.js'
import { type Card, cardOf, type Hit } from './card.js'
import type { Field } from './fields.js'
import { measureRanges, type Profile } from './profile.js'
import { facetFields, searchRequest, sortedName } from './search-request.js'
import type { PageState } from './state.js'
import { type TextQuery, textQuery } from './text-query.js'
import type { Leniency } from './word-matcher.js'

export interface Facet {
  readonly field: Field
  readonly buckets: readonly { readonly key: string | number; readonly count: number }[]
  /** There are values beyond those listed. */
  readonly hasMore: boolean
}

export interface Results {
  /** What was asked, which the page may since have moved on from. */
  readonly state: PageState
  readonly request: object
  readonly leniency: Leniency
  readonly total: number
  /** How many documents match the text alone. */
  readonly unfiltered: number
  readonly took: number
  readonly cards: readonly Card[]
  readonly facets: readonly Facet[]
  /** The ways in which the results are less than whole. */
  readonly warnings: readonly string[]
}

interface Reply {
  readonly took: number
  readonly timed_out: boolean
  readonly _shards: { readonly failures?: readonly { readonly reason: ErrorCause }[] }
  readonly hits: { readonly total: { readonly value: number }; readonly hits: readonly Hit[] }
  readonly aggregations?: Readonly<Record<string, Aggregate>>
}

/** A cluster refuses to highlight a value of over a million characters. The two kinds name the way round it differently. */
const TOO_LONG_TO_HIGHLIGHT = /max_analyze[dr]_offset/

/** Below this many hits, the word may itself be a slip that the index happens to hold, or lack an accent. */
const FEW_HITS = 5

/** It grows more lenient only for want of hits, so that near misses do not swell the counts of a good search. */
export async function search(api: Api, profile: Profile, state: PageState): Promise<Results> {
  await measureRanges(api, profile, facetFields(profile, state))
  const tokens = tokenCount(state.text)
  const strict = await attempt(api, profile, state, 'as typed')
  // A code or a number is meant exactly, if it exists at all.
  const enough = /\d/.test(state.text) ? 1 : FEW_HITS
  if (tokens === 0 || strict.unfiltered >= enough) return strict
  const forgiving = await attempt(api, profile, state, 'typos')
  if (forgiving.unfiltered > strict.unfiltered) return forgiving
  return strict.unfiltered > 0 || tokens === 1 ? strict : attempt(api, profile, state, 'some words')
}

async function attempt(api: Api, profile: Profile, state: PageState, leniency: Leniency): Promise<Results> {
  const text = state.text.trim() === '' ? undefined : textQuery(profile, state.text, leniency)
  const { request, reply } = await send(api, profile.index, searchRequest(profile, state, text))
  const { took, hits, aggregations } = reply
  const searched = new Map(text?.searched.map(({ path, name }) => [path, name]))
  return {
    state,
    request,
    leniency,
    took,
    total: hits.total.value,
    unfiltered: aggregations?._unfiltered?.doc_count ?? hits.total.value,
    cards: hits.hits.map((hit) => cardOf(profile, hit, searched, sortedName(state.sort))),
    facets: facetFields(profile, state).map((field) =>
      facetOf(field, unwrapped(aggregations?.[aggregationName(field.name)])),
    ),
    warnings: warningsOf(reply, text),
  }
}

async function send(
  api: Api,
  index: string,
  request: Record<string, unknown>,
): Promise<{ request: object; reply: Reply }> {
  const path = `${indexPath(index)}/_search`
  try {
    const reply = await api<Reply>(path, request)
    if (!TOO_LONG_TO_HIGHLIGHT.test(failureIn(reply) ?? '')) return { request, reply }
  } catch (error) {
    if (!TOO_LONG_TO_HIGHLIGHT.test(messageOf(error))) throw error
  }
  const { highlight: _, ...plain } = request
  return { request: plain, reply: await api<Reply>(path, plain) }
}

function failureIn({ _shards }: Reply): string | undefined {
  const cause = _shards.failures?.[0]?.reason
  return cause && (cause.reason ?? cause.type)
}

function facetOf(field: Field, { buckets = [], sum_other_doc_count: others = 0 }: Aggregate): Facet {
  return {
    field,
    hasMore: others > 0,
    buckets: buckets.map(({ key, key_as_string, doc_count, documents }) => ({
      key: field.kind === 'boolean' ? String(key_as_string) : key,
      count: documents?.doc_count ?? doc_count,
    })),
  }
}

function warningsOf(reply: Reply, text: TextQuery | undefined): string[] {
  const warnings: string[] = []
  const failure = failureIn(reply)
  if (failure) warnings.push(`Some shards failed, so results are missing: ${failure}`)
  if (reply.timed_out) warnings.push('The search ran out of time, so results are missing.')
  if (text?.unsearched)
    warnings.push(
      `${counted(text.unsearched, 'field')} did not fit in the query. Use fewer words to search more fields.`,
    )
  return warnings
}
