import type { Query } from '../../protocol/query.js'
import { aggregationName, reaching } from './aggregations.js'
import { type Field, hasRange } from './fields.js'
import { type Profile, withoutVectors } from './profile.js'
import type { Bounds, PageState } from './state.js'
import type { TextQuery } from './text-query.js'
import { exactNumber } from './values.js'

export const PAGE_SIZE = 20
/** A server pages no further than 10,000 hits. */
export const LAST_PAGE = 10_000 / PAGE_SIZE
export const FIRST_VALUES = 6
const MOST_VALUES = 500

/** The facets on show: the profile's, the reader's own, and any that filters. */
export function facetFields(profile: Profile, state: PageState): Field[] {
  const names = new Set([...profile.facets, ...state.added, ...state.values.keys(), ...state.ranges.keys()])
  return [...names].map((name) => columnNamed(profile, name))
}

/** One request gives the hits and every facet. A facet is counted under all filters but its own, to show the choices. */
export function searchRequest(
  profile: Profile,
  state: PageState,
  text: TextQuery | undefined,
): Record<string, unknown> {
  const filters = filtersOf(profile, state)
  const aggs = facetFields(profile, state).flatMap((field): [string, object][] => {
    const counting = countingOf(profile, state, field)
    if (!counting) return []
    const inner = reaching(
      field,
      field.nested ? { ...counting, aggs: { documents: { reverse_nested: {} } } } : counting,
    )
    const others = filters.filter(([name]) => name !== field.name)
    return [[aggregationName(field.name), others.length > 0 ? { filter: allOf(others), aggs: { inner } } : inner]]
  })
  // Tells a text that matches nothing from filters that leave nothing.
  if (text && filters.length > 0) aggs.push(['_unfiltered', { filter: { match_all: {} } }])
  return {
    query: text?.query ?? { match_all: {} },
    ...(filters.length > 0 && { post_filter: allOf(filters) }),
    ...(state.sort !== '' && { sort: sortOf(profile, state.sort) }),
    ...(state.page > 1 && { from: (Math.min(state.page, LAST_PAGE) - 1) * PAGE_SIZE }),
    size: PAGE_SIZE,
    track_total_hits: true,
    ...withoutVectors(profile.fields),
    ...(text && { highlight: text.highlight }),
    ...(aggs.length > 0 && { aggs: Object.fromEntries(aggs) }),
  }
}

export function sortedName(sort: string): string {
  return sort.replace(/:(asc|desc)$/, '')
}

function columnNamed({ columns, index }: Profile, name: string): Field {
  const field = columns.get(name)
  if (!field) throw new Error(`“${index}” has no field “${name}” that can be filtered or sorted.`)
  return field
}

function countingOf({ bins }: Profile, { expanded }: PageState, field: Field): object | undefined {
  if (hasRange(field)) return bins.get(field.name)?.aggregation
  return { terms: { field: field.path, size: expanded.includes(field.name) ? MOST_VALUES : FIRST_VALUES } }
}

type Filter = readonly [name: string, query: Query]

function filtersOf(profile: Profile, { values, ranges }: PageState): Filter[] {
  const filter = (name: string, build: (field: Field) => Query): Filter => {
    const field = columnNamed(profile, name)
    const [path, query] = [field.nested, build(field)]
    return [name, path ? { nested: { path, query, ...(profile.spansIndices && { ignore_unmapped: true }) } } : query]
  }
  return [
    ...[...values].map(([name, chosen]) => filter(name, ({ path }) => ({ terms: { [path]: chosen } }))),
    ...[...ranges].map(([name, bounds]) => filter(name, (field) => rangeOf(field, bounds))),
  ]
}

/** A server takes a date with no time, as an upper end, for the whole of that day. */
function rangeOf({ path, kind, mapping }: Field, { from, to, excludesTo }: Bounds): Query {
  const read = kind === 'date' ? String : exactNumber
  // A server refuses a bound that the field's type cannot hold, even one that leaves nothing out.
  const limit = /^(integer|short|byte)$/.test(mapping.type ?? '') ? 2 ** 31 : Number.NaN
  const range = {
    ...(from !== '' && { gte: Number(from) < -limit ? -limit : read(from) }),
    ...(to !== '' && (Number(to) >= limit ? { lte: limit - 1 } : { [excludesTo ? 'lt' : 'lte']: read(to) })),
    ...(kind === 'date' && { format: 'strict_date_optional_time' }),
  }
  return { range: { [path]: range } }
}

function allOf(filters: readonly Filter[]): Query {
  return filters.length === 1 ? filters[0][1] : { bool: { filter: filters.map(([, query]) => query) } }
}

function sortOf(profile: Profile, sort: string): unknown[] {
  const { path, nested, mapping } = columnNamed(profile, sortedName(sort))
  const options = {
    order: sort.endsWith(':desc') ? 'desc' : 'asc',
    ...(nested && { nested: { path: nested } }),
    ...(profile.spansIndices && { unmapped_type: mapping.type }),
  }
  return [{ [path]: options }]
}
