import { textFieldsOf } from '../../client/text-search.js'
import type { FieldMapping } from '../../protocol/replies.js'
import { type Aggregate, reaching, unwrapped } from './aggregations.js'
import { type Api, indexPath } from './api.js'
import { type Bins, binsOf } from './bins.js'
import { type Field, hasColumn, hasRange, isCoordinate, isIdentifier, isNumeric, sharedFields } from './fields.js'
import { areLabels, type Layout, layoutOf } from './layout.js'
import { type NumberStyle, numberStyleOf, valuesOf } from './values.js'

/** What the page makes of an index, from its mapping, a few documents and some counts. */
export interface Profile extends Layout {
  readonly index: string
  /** True of an alias or a pattern that stands for more than one. */
  readonly spansIndices: boolean
  readonly total: number
  /** In the order that the documents have them. */
  readonly fields: readonly Field[]
  /** By name, the fields that can be filtered and sorted. */
  readonly columns: ReadonlyMap<string, Field>
  /** The names of the fields that get a facet unasked. */
  readonly facets: readonly string[]
  readonly numberStyles: ReadonlyMap<string, NumberStyle>
  /** The histograms of the fields measured so far. */
  readonly bins: Map<string, Bins | undefined>
}

interface SampleReply {
  readonly hits: { readonly total: { readonly value: number }; readonly hits: readonly { _source?: unknown }[] }
}

const SAMPLE_SIZE = 40
/** Each costs a pass over the index, so a wide one has only its first fields considered. */
const MOST_MEASURED = 24
const LONGEST_LIST = 16
const MOST_VALUE_FACETS = 5
const MOST_RANGE_FACETS = 3
/** The share of documents that must have a field for it to get a facet of values unasked. */
const LEAST_COVERAGE = 0.05

export async function loadProfile(api: Api, index: string): Promise<Profile> {
  const reply = await api<Record<string, { mappings?: FieldMapping }>>(`${indexPath(index)}/_mapping`)
  const mappings = Object.values(reply).map((described) => described.mappings ?? {})
  const mapped = sharedFields(mappings)
  const request = { size: SAMPLE_SIZE, track_total_hits: true, ...withoutVectors(mapped) }
  const { hits } = await api<SampleReply>(`${indexPath(index)}/_search`, request)
  const sample = valuesOf(hits.hits.map((hit) => hit._source))
  const places = new Map([...sample.keys()].map((name, place) => [name, place]))
  const fields = mapped.toSorted(
    (one, other) => (places.get(one.name) ?? places.size) - (places.get(other.name) ?? places.size),
  )

  const columns = new Map<string, Field>()
  for (const field of fields) if (hasColumn(field) && !columns.has(field.name)) columns.set(field.name, field)
  const profile = {
    ...layoutOf(fields, sample, textFieldsOf(mappings).title),
    index,
    spansIndices: mappings.length > 1,
    total: hits.total.value,
    fields,
    columns,
    numberStyles: new Map(fields.filter(isNumeric).map(({ name }) => [name, numberStyleOf(name, sample.get(name))])),
    bins: new Map(),
  }
  // A long list of numbers is a vector that was not mapped as one.
  const isQuantity = (name: string): boolean =>
    !isIdentifier(name) && !isCoordinate(name) && (sample.get(name)?.length ?? 0) <= LONGEST_LIST * hits.hits.length
  const candidates = [...columns.values()]
    .filter(({ name }) => name !== profile.title && name !== profile.summary && areLabels(sample.get(name)))
    .filter((field) => !isNumeric(field) || isQuantity(field.name))
  return { ...profile, facets: await chooseFacets(api, profile, candidates.slice(0, MOST_MEASURED)) }
}

async function chooseFacets(
  api: Api,
  profile: Omit<Profile, 'facets'>,
  candidates: readonly Field[],
): Promise<string[]> {
  const listable = candidates.filter((field) => !hasRange(field))
  const [grouping] = await Promise.all([
    groupingFields(api, profile, listable),
    measureRanges(api, profile, candidates),
  ])
  const ranged = candidates.filter(({ name }) => profile.bins.get(name)).slice(0, MOST_RANGE_FACETS)
  const grouped = listable.filter((field) => grouping.includes(field))
  // The histograms come early enough to be seen without scrolling.
  return [...grouped.slice(0, 2), ...ranged, ...grouped.slice(2)].map(({ name }) => name)
}

/** Vectors are most of a reply's bytes, and say nothing to a reader. */
export function withoutVectors(fields: readonly Field[]): { _source?: { excludes: string[] } } {
  const excludes = fields.filter(({ kind }) => kind === 'vector').map(({ path }) => path)
  return excludes.length > 0 ? { _source: { excludes } } : {}
}

/** Adds the histograms that the profile lacks for these fields. */
export async function measureRanges(
  api: Api,
  { index, bins }: Pick<Profile, 'index' | 'bins'>,
  fields: readonly Field[],
): Promise<void> {
  const wanted = fields.filter((field) => hasRange(field) && !bins.has(field.name))
  const results = await measure(api, index, wanted, (field) => [
    { stats: { field } },
    { percentiles: { field, percents: [5, 20, 50] } },
  ])
  for (const [field, [{ min, max }, { values }]] of results) {
    const percentiles = Object.values(values ?? {}).map(Number)
    const low = percentiles.find((value) => value > 0) ?? 0
    bins.set(field.name, binsOf(field, { min: min ?? 0, max: max ?? 0, low, median: percentiles.at(-1) ?? 0 }))
  }
}

/** The fields whose values sort documents into groups, those with the largest groups first. */
async function groupingFields(
  api: Api,
  { index, total }: Pick<Profile, 'index' | 'total'>,
  fields: readonly Field[],
): Promise<Field[]> {
  const results = await measure(api, index, fields, (field) => [{ cardinality: { field } }, { value_count: { field } }])
  return results
    .map(([field, [distinct, all]]) => ({ field, distinct: distinct.value ?? 0, all: all.value ?? 0 }))
    .filter(({ distinct, all }) => all >= total * LEAST_COVERAGE && formsGroups(distinct, all))
    .sort((one, other) => one.distinct / one.all - other.distinct / other.all)
    .slice(0, MOST_VALUE_FACETS)
    .map(({ field }) => field)
}

/** A handful of values need only repeat. The more there are, the more often each must come. */
function formsGroups(distinct: number, all: number): boolean {
  if (distinct <= 12) return distinct > 1 && distinct < all
  return distinct <= Math.min(all / 2, 6 * Math.sqrt(all))
}

/** Runs some aggregations on each field, all in one request. */
async function measure(
  api: Api,
  index: string,
  fields: readonly Field[],
  ask: (path: string) => object[],
): Promise<[Field, Aggregate[]][]> {
  if (fields.length === 0) return []
  const asked = fields.map((field, place) =>
    ask(field.path).map((one, part) => [`${place}_${part}`, reaching(field, one)] as const),
  )
  const { aggregations } = await api<{ aggregations?: Record<string, Aggregate> }>(`${indexPath(index)}/_search`, {
    size: 0,
    aggs: Object.fromEntries(asked.flat()),
  })
  return fields.map((field, place) => [field, asked[place].map(([name]) => unwrapped(aggregations?.[name]))])
}
