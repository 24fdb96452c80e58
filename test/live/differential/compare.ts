import { stringifyJson } from '../../../src/engine/json/stringify.js'
import type { Answer } from './server.js'

const VOLATILE = new Set(['took', '_shard', '_node', '_shards', '_scroll_id', 'pit_id', 'num_reduce_phases'])
const TOLERANCE = 1e-5

/** Integers must be equal, but for a score, where a large one is still a rounded float. */
const isClose = (left, right, isScore = false) =>
  left === right ||
  (typeof left === 'number' &&
    typeof right === 'number' &&
    (isScore || !(Number.isSafeInteger(left) && Number.isSafeInteger(right))) &&
    Math.abs(left - right) <= TOLERANCE * Math.max(Math.abs(left), 1e-3))

/** The first way in which our answer differs from the real one, or `undefined`. An error's wording does not count. */
export function findDifference(real: Answer, ours: Answer): string | undefined {
  // A 500 is a fault of the real server's, and not a behaviour to copy. One of ours is always a fault.
  if (real.status >= 500 && ours.status < 500) return undefined
  if (ours.status < 500 && real.body?._shards?.failures?.some(({ reason }) => reason.type === 'class_cast_exception'))
    return undefined
  // It counts an index that it skipped as a success, and so gives a 200 though every index that it searched has failed.
  const { skipped, successful, failures } = real.body?._shards ?? {}
  if (ours.status === 400 && skipped > 0 && skipped === successful && failures)
    return differenceIn(failures[0].reason, ours.body.error, ['error'])
  if (real.status !== ours.status || ours.status >= 500) {
    return `status: real ${real.status} ${show(real.body?.error?.root_cause ?? '')}, ours ${ours.status} ${show(ours.body?.error?.root_cause ?? '')}`
  }
  return differenceIn(real.body, ours.body, [])
}

function differenceIn(real, ours, trail: string[]): string | undefined {
  const key = trail.at(-1)
  const mismatch = () => `${trail.join('.')}: real ${show(real)}, ours ${show(ours)}`
  if (key === 'next' && real && ours) return findDifference(real, ours)?.replace(/^/, `${trail.join('.')}.`)
  // Elasticsearch sends it unasked when it answers from a count alone.
  if (key === 'terminated_early' && real === false && ours === undefined) return undefined
  // Its best score is 0, and not null, when it could tell beforehand that none of several indices has a match.
  if (key === 'max_score' && real === 0 && ours === null) return undefined
  // A sort value that is the score may be rounded otherwise, as the score may.
  if (real?.sort?.includes?.(real._score) && real._score !== ours?._score && isClose(real._score, ours?._score, true))
    return differenceIn(
      { ...real, _score: ours._score, sort: real.sort.map((value) => (value === real._score ? ours._score : value)) },
      ours,
      trail,
    )
  // Asked for the hits' sequence numbers, it gives inner hits a placeholder for one.
  if (real?._seq_no === -2) return differenceIn({ ...real, _seq_no: undefined, _primary_term: undefined }, ours, trail)
  // It also applies the query's names, inner hits and highlighting to suggestions, which the query did not find.
  if (['matched_queries', 'inner_hits', 'highlight'].includes(key) && trail[0] === 'suggest') return undefined
  // Its nested objects have their document's id, so a named `ids` query matches those that `top_hits` shows.
  if (real?._nested && real.matched_queries && trail[0] === 'aggregations')
    return differenceIn({ ...real, matched_queries: undefined }, { ...ours, matched_queries: undefined }, trail)
  if (key === 'error' && real?.type)
    return errorTypes(ours).includes((real.root_cause ? (real.root_cause[0] ?? real.caused_by ?? real) : real).type)
      ? undefined
      : mismatch()
  if (typeof real !== 'object' || typeof ours !== 'object' || !real || !ours)
    return isClose(real, ours, key === '_score' || key === 'max_score') ? undefined : mismatch()
  if (Array.isArray(real) !== Array.isArray(ours) || real.length !== ours.length) return mismatch()
  if (key === 'hits' && Array.isArray(real) && differsOnlyByRounding(real, ours)) return undefined
  // Elasticsearch lists them in the order of a hash table.
  if (key === 'matched_queries' && Array.isArray(real))
    return String(real.toSorted()) === String(ours.toSorted()) ? undefined : mismatch()
  for (const name of new Set([...Object.keys(real), ...Object.keys(ours)])) {
    const difference = VOLATILE.has(name) ? undefined : differenceIn(real[name], ours[name], [...trail, name])
    if (difference) return difference
  }
  return undefined
}

/**
 * Lucene regroups sums and products as it rewrites a query, so scores can differ in their last bit, and hits that all
 * but tie can then swap. That is excused only where some score does differ, and every place has the same score to five digits.
 */
function differsOnlyByRounding(real, ours): boolean {
  const sameScores = real.every((hit, place) => isClose(hit._score, ours[place]._score))
  const sameIds = real.every((hit, place) => hit._id === ours[place]._id)
  const nearlyTies = (hits) =>
    hits.some(
      (hit, place) => place > 0 && hit._score !== hits[place - 1]._score && isClose(hit._score, hits[place - 1]._score),
    )
  return sameScores && !sameIds && (real.some((hit, place) => hit._score !== ours[place]._score) || nearlyTies(real))
}

/**
 * The score of nearly opposite vectors is the small difference of two floats near 1, whose last bits depend on the order
 * in which the server's processor adds. Where that is all that differs, our hit is given the real score.
 */
export function alignSimilarities(real: Answer, ours: Answer): void {
  for (const [place, hit] of (ours.body?.hits?.hits ?? []).entries()) {
    const score = real.body?.hits?.hits[place]?._score
    if (!isClose(score, hit._score) && score > 0 && Math.abs(score - hit._score) <= 2 ** -22) hit._score = score
  }
}

function errorTypes(error): string[] {
  if (Array.isArray(error)) return error.flatMap(errorTypes)
  return error ? [error.type, ...errorTypes(error.root_cause), ...errorTypes(error.caused_by)] : []
}

function show(value): string {
  return value === undefined ? 'nothing' : stringifyJson(value).slice(0, 300)
}
