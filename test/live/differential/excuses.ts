import { stringifyJson } from '../../../src/engine/json/stringify.js'
import { findDifference } from './compare.js'
import type { Answer, Server, Step } from './server.js'
import { innerQueries, simplifications } from './shrink.js'

// Differences that are the real server's own accidents, and that the engine is not asked to copy.

/**
 * After these the two sides may no longer hold the same. Besides a 500, Elasticsearch fails over two changes of mapping
 * that it allowed: it cannot write to a text field whose norms were turned off while its segment is open, and a get of
 * stored fields parses an unrefreshed document again, under limits that came after it.
 */
export function isOwnFailure({ method }: Step, { status, body }: Answer): boolean {
  const errors = [body?.error, ...(body?.items ?? []).map((item) => Object.values(item)[0].error)]
  return (
    status >= 500 ||
    errors.some((error) => /to inconsistent omitNorms=true/.test(error?.reason)) ||
    (method === 'GET' && body?.error?.type === 'document_parsing_exception')
  )
}

/** Elasticsearch overlooks a faulty clause if it can tell that nothing will match, and of two it may report the other. */
export async function isOverlookedFault(
  step: Step,
  { real, ours }: { real: Server; ours: Server },
  realAnswer: Answer,
  ourAnswer: Answer,
) {
  const reason = ({ body }: Answer) => body.error?.root_cause[0].reason
  const parts = [
    ...innerQueries(step.body)
      .flatMap(withAndWithoutQuery)
      .map((query) => ({ query })),
    ...(realAnswer.status === 400 ? simplifications(step.body) : []),
    ...(realAnswer.body?._shards?.skipped > 0 ? [{ ...step.body, query: undefined }] : []),
  ]
  for (const body of parts) {
    const alone = { method: 'POST', path: step.path.replace(/\/_.*/, '/_search'), body }
    const oursAlone = await ours(alone)
    if (reason(oursAlone) !== reason(ourAnswer)) continue
    const realAlone = await real(alone)
    if (!findDifference(realAlone, oursAlone) || (realAlone.status === 400 && searchesEveryField(body.query)))
      return true
  }
  return false
}

/** Which field is the first to refuse its text is left to the order of a hash table. */
function searchesEveryField(query): boolean {
  const options = query?.simple_query_string ?? query?.query_string ?? query?.multi_match
  return options?.lenient === false && (String(options.fields ?? options.default_field ?? '') || '*').includes('*')
}

/** A score function is a clause too, and is overlooked when the query that it scores cannot match. */
function withAndWithoutQuery(query): unknown[] {
  return query.function_score ? [query, { function_score: { ...query.function_score, query: undefined } }] : [query]
}

/**
 * Where two clauses of a sum reach one term and one of them is fuzzy, Lucene joins them, and scores the term with the
 * rarity that either lent it, by the order of a hash table whose seed changes at each start of the server. That is taken
 * for the cause where the smallest request still needs two words, and both sides agree on which documents match.
 */
export async function dependsOnHashSeed(smallest: Step, differenceAt: (step: Step) => Promise<string | undefined>) {
  const asked = new URLSearchParams(smallest.path.split('?')[1]).get('q')
  const query = asked ? { query_string: { query: asked } } : smallest.body?.query
  const text = stringifyJson(query ?? '').replaceAll('\\"', "'")
  const hasTwoWords =
    /"query":"[^"]*(\S[ |+-]+\S|[^"][\p{sc=Han}\p{EPres}]|[\p{sc=Han}\p{EPres}][^"])|"should":\[.*\},\{/u.test(text)
  if (!/fuzz|~/.test(text) || !hasTwoWords) return false
  const body = { query: { bool: { filter: query } }, size: 1000, _source: false }
  const [path] = smallest.path.split('/_')
  return (
    !/^status/.test((await differenceAt(smallest)) ?? '') &&
    !(await differenceAt({ method: 'POST', path: `${path}/_search`, body }))
  )
}
