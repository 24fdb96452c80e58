import type { Json, JsonObject } from '../../json/value.js'
import type { Sliced } from '../../tasks/slices.js'
import type { Collapse } from '../collapse.js'
import { MATCH_ALL } from '../query/match-all.js'
import type { Query } from '../query/query.js'
import type { SearchRequest } from '../request.js'
import { plainRetrieval, type Retrieval } from '../retrieval/retrieval.js'
import { allOf } from '../weight/compound.js'
import { docValueFields } from './docvalue-fields.js'
import { parseFieldRequest } from './field-requests.js'
import { checkInnerWindow } from './inner-hits.js'
import type { FetchOptions } from './options.js'
import type { ShownHit } from './page.js'

/** The parts of a request that a search within a group does not take over. */
const NOT_INHERITED = {
  collapse: undefined,
  aggregations: undefined,
  suggestions: undefined,
  searchAfter: undefined,
  minScore: undefined,
  terminateAfter: undefined,
  indexBoosts: [],
  rescorers: [],
  countLimit: Infinity,
} satisfies Partial<SearchRequest>

interface CollapsedSearch {
  readonly request: SearchRequest
  readonly query: Query
  /** Runs another request on the same snapshots, and gives its reply. */
  searchGroup(request: SearchRequest): Sliced<JsonObject>
}

/** Gives each collapsed hit its group's value, and its inner hits, each of which is a search within the group. */
export function* withGroups(
  page: readonly ShownHit[],
  collapse: Collapse,
  { request, query, searchGroup }: CollapsedSearch,
): Sliced<ShownHit[]> {
  const grouped: ShownHit[] = []
  for (const { hit, origin, json } of page) {
    const group = origin.groupOf?.(hit) ?? null
    const inGroup = narrowed(query, collapse.members(group))
    const innerHits = Object.entries((json.inner_hits ?? {}) as Record<string, Json>)
    for (const inner of collapse.innerHits) {
      checkInnerWindow(origin.context, inner)
      const { hits } = yield* searchGroup({ ...request, ...NOT_INHERITED, ...inner, ...inGroup })
      innerHits.push([inner.name ?? '', { hits }])
    }
    const value = collapse.describe(origin.context, group)
    const fields = value ? { ...(json.fields as JsonObject | undefined), [collapse.field]: value } : json.fields
    const inner_hits = innerHits.length > 0 ? Object.fromEntries(innerHits) : undefined
    grouped.push({ hit, origin, json: { ...json, fields, inner_hits } })
  }
  return grouped
}

/** A search with no query has only the group's filter here, so its inner hits score 0. */
function narrowed(query: Query, members: Query): Retrieval {
  return plainRetrieval({
    weight: (context, boost) =>
      allOf([query.weight(context, query === MATCH_ALL ? 0 : boost), members.weight(context, 0)]),
  })
}

/** The documents of completions show their group too, though they are not collapsed. */
export function withGroupField({ fetch, collapse }: SearchRequest): FetchOptions {
  if (!collapse) return fetch
  return { ...fetch, fields: [docValueFields([parseFieldRequest(collapse.field)]), ...fetch.fields] }
}
