import { illegalArgument } from '../../errors.js'
import type { Json } from '../../json/value.js'
import type { VectorField } from '../../mapping/field.js'
import { nestedPathOf } from '../../mapping/nesting.js'
import { isNearlyUnit } from '../../mapping/types/dense-vector.js'
import type { VectorSimilarity } from '../../segment/field-schema.js'
import type { Leaf } from '../../segment/snapshot.js'
import { magnitudeOf, type Neighbour } from '../../segment/vector/vector-column.js'
import { withAliasFilter } from '../alias-filter.js'
import type { SearchContext } from '../context.js'
import { compareDocs } from '../hits/hit.js'
import { rootOf } from '../nested/blocks.js'
import { allDocs, allOf } from '../weight/compound.js'
import type { ScoredDoc } from '../weight/listed-docs.js'
import type { Weight } from '../weight/weight.js'
import type { Query } from './query.js'

export const MAX_CANDIDATES = 10_000
/** In multiples of `num_candidates`. */
const BASE_WIDTH = 0.4
const WIDTH_PER_SHARE = 1.6

/** From a nearness to a score from 0 up. */
const SCORES: Record<VectorSimilarity, (nearness: number) => number> = {
  cosine: (cosine) => Math.max(0, (1 + cosine) / 2),
  dot_product: (product) => Math.max(0, (1 + product) / 2),
  l2_norm: (negatedSquare) => 1 / (1 - negatedSquare),
  max_inner_product: (product) => (product < 0 ? 1 / (1 - product) : product + 1),
}

/** A search for the nearest vectors. The knn query, the top-level `knn` and the knn retriever all describe one. */
export interface VectorSearch {
  readonly field: string
  readonly vector: Json
  /** Defaults to the request's `size`. */
  readonly k: number | undefined
  readonly candidates: number | undefined
  readonly filters: readonly Query[]
  /** The least cosine or dot product, or the greatest distance. */
  readonly similarity: number | undefined
}

export function neighbourCount({ k, candidates }: VectorSearch, size: number): number {
  return k ?? Math.max(1, Math.min(size || 10, candidates ?? Infinity))
}

/** The `k` nearest in one index, nearest first. Of the vectors in one document's nested objects, only its nearest counts. */
export function findNearest(context: SearchContext, search: VectorSearch): ScoredDoc[] {
  const field = vectorField(context, search.field)
  if (!field?.vectors) return []
  const { similarity } = field.vectors
  const vector = field.readVector(search.vector)
  const magnitude = similarity === 'cosine' && !isNearlyUnit(magnitudeOf(vector)) ? magnitudeOf(vector) : 1
  const query = vector.map((value) => value / magnitude)
  const k = neighbourCount(search, context.environment.size)
  const candidates = search.candidates ?? Math.min(MAX_CANDIDATES, Math.round(1.5 * k))
  const isFiltered = search.filters.length > 0 || context.target.aliasFilter !== undefined
  const filters = search.filters.map((filter) => filter.weight(context.at(''), 0))
  const filter = isFiltered ? withAliasFilter(context, allOf([allDocs(0), ...filters])) : undefined
  const least =
    search.similarity === undefined
      ? -Infinity
      : Math.fround(similarity === 'l2_norm' ? -(search.similarity ** 2) : search.similarity)

  const nearestIn = nestedPathOf(context.mapping, field.name) === '' ? nearestDocuments : nearestObjects
  const { leaves } = context.snapshot
  const vectorCount = (leaf: Leaf): number => leaf.segment.vectors(field.name)?.data.docs.length ?? 0
  const total = leaves.reduce((sum, leaf) => sum + vectorCount(leaf), 0)
  const widthIn = (leaf: Leaf): number => searchWidth(candidates, vectorCount(leaf) / total)
  const found = leaves.flatMap((leaf) =>
    nearestIn({ leaf, field: field.name, query, filter, width: widthIn(leaf) }, Math.min(k, candidates))
      .filter(({ nearness }) => nearness >= least)
      .map(({ doc, nearness }) => ({ leaf, doc, score: Math.fround(SCORES[similarity](nearness)) })),
  )
  return found.sort((left, right) => right.score - left.score || compareDocs(left, right)).slice(0, k)
}

/**
 * How wide to search the graph of a segment that has this share of the vectors. Several small graphs together find more
 * than one large graph does at the same width, so this keeps recall about level as segments merge.
 */
function searchWidth(candidates: number, share: number): number {
  return Math.ceil(candidates * (BASE_WIDTH + WIDTH_PER_SHARE * share))
}

export function vectorField(context: SearchContext, name: string): VectorField | undefined {
  const field = context.field(name)
  if (field && field.kind !== 'vector')
    throw illegalArgument('[knn] queries are only supported on [dense_vector] fields')
  if (field && !field.indexed)
    throw illegalArgument(`to perform knn search on field [${name}], its mapping must have [index] set to [true]`)
  return field
}

interface LeafSearch {
  readonly leaf: Leaf
  readonly field: string
  readonly query: Float32Array
  /** It is about documents, also where the vectors are in nested objects. */
  readonly filter: Weight | undefined
  readonly width: number
}

function nearestDocuments({ leaf, field, query, filter, width }: LeafSearch, count: number): Neighbour[] {
  const column = leaf.segment.vectors(field)
  const scorer = filter?.scorer(leaf)
  if (!column || (filter && !scorer)) return []
  const { deleted } = leaf
  const accepts = (doc: number): boolean =>
    !deleted?.has(doc) && (!scorer || scorer.probe(rootOf(leaf, doc)) === rootOf(leaf, doc))
  const nearest = column.nearest(query, count, scorer || deleted ? accepts : undefined, Math.max(width, count))
  const { schema, magnitudes } = column.data
  if (schema.similarity !== 'cosine') return nearest
  return nearest.map(({ doc, nearness }) => {
    const magnitude = magnitudes[column.slotOf(doc)]
    return { doc, nearness: isNearlyUnit(magnitude) ? nearness * magnitude : nearness }
  })
}

/** Asks for more and more objects, until they come from enough different documents. */
function nearestObjects(search: LeafSearch, count: number): Neighbour[] {
  for (let asked = count; ; asked *= 4) {
    const objects = nearestDocuments(search, asked).sort(
      (left, right) => left.nearness - right.nearness || right.doc - left.doc,
    )
    const bestOfEach = new Map(objects.map((object) => [rootOf(search.leaf, object.doc), object]))
    if (bestOfEach.size >= count || objects.length < asked) return [...bestOfEach.values()]
  }
}
