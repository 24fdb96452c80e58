import { stringifyJson } from '../../../src/engine/json/stringify.js'
import { Random } from '../../support/random.js'
import { aggregationModules } from './aggregation-modules.js'
import { aggregatedIndices } from './aggregations.js'
import { catalogue } from './catalogue.js'
import { alignSimilarities, findDifference } from './compare.js'
import { highlightedAnalysis, highlightedProse } from './highlight-prose.js'
import { modules } from './modules.js'
import { reads } from './reads.js'
import type { Scenario } from './scenario.js'
import { type Answer, converse, embeddedServer, type Server, type Step } from './server.js'
import { innerQueries, shrink, simplifications } from './shrink.js'
import { suggestions } from './suggestions.js'
import { World } from './world.js'
import { writes } from './writes.js'

export type Reference = 'elasticsearch' | 'opensearch'

interface Part {
  reference: Reference
  requests: number
  scenario(world: World, requests: number): Scenario
}

export const PARTS = {
  reads: { reference: 'elasticsearch', requests: 100, scenario: reads },
  writes: { reference: 'elasticsearch', requests: 25, scenario: writes },
  catalogue: { reference: 'elasticsearch', requests: 15, scenario: catalogue },
  modules: { reference: 'opensearch', requests: 25, scenario: modules },
  aggregatedIndices: { reference: 'elasticsearch', requests: 10, scenario: aggregatedIndices },
  aggregationModules: { reference: 'opensearch', requests: 15, scenario: aggregationModules },
  suggestions: { reference: 'elasticsearch', requests: 15, scenario: suggestions },
  highlightedProse: { reference: 'elasticsearch', requests: 10, scenario: highlightedProse },
  highlightedAnalysis: { reference: 'opensearch', requests: 10, scenario: highlightedAnalysis },
} satisfies Record<string, Part>

export const REQUESTS_PER_SEED = Object.values(PARTS).reduce((sum, { requests }) => sum + requests, 0)

/** Builds one seed's indices on both sides and sends both its requests. Returns a report for each that differs. */
export async function compareSeed(seed: number, real: Server, part: Part = PARTS.reads): Promise<string[]> {
  const world = new World(new Random(seed), `differential-${process.pid}-${seed}`)
  const scenario = part.scenario(world, part.requests)
  const { server: ours, close } = await embeddedServer()
  let realHasFailed = false
  const watched: Server = async (step) => {
    const answer = await real(step)
    realHasFailed ||= step.writes === true && isOwnFailure(step, answer)
    return answer
  }
  const differenceAt = (step: Step) => compareStep(step, watched, ours)
  const reports: string[] = []
  const report = ({ method, path, body, lines }: Step, difference: string | undefined) => {
    const request = `${method} ${decodeURIComponent(path)} ${stringifyJson(body ?? lines ?? '').slice(0, 3000)}`
    const mappings = Object.entries(scenario.mappings ?? {})
      .filter(([name, mapping]) => mapping && (request + difference).includes(name))
      .map(([name, mapping]) => `${name} ${stringifyJson(mapping)}`)
    reports.push(`seed ${seed}: ${request}\n  ${difference}\n  ${mappings.join(', ')}`)
    return reports
  }
  try {
    const drawn = world.random.list(part.requests, () => scenario.draw())
    for (const step of [...scenario.setUp.map((each) => ({ ...each, writes: true })), ...drawn]) {
      const difference = await differenceAt(step)
      if (realHasFailed) break
      if (!difference) continue
      // The two sides no longer hold the same.
      if (step.writes) return report(step, difference)
      // A smaller request counts only if it differs in the same part of the answer, and so most likely for the same reason.
      const sameKind = async (body) => kindOf((await differenceAt({ ...step, body })) ?? '') === kindOf(difference)
      const smallest = { ...step, body: await shrink(step.body, sameKind) }
      if (!(await dependsOnHashSeed(smallest, differenceAt))) report(smallest, await differenceAt(smallest))
    }
    return reports
  } finally {
    await Promise.all([removeAll(real, world, scenario), close()])
  }
}

/**
 * After these the two sides may no longer hold the same. Besides a 500, Elasticsearch fails over two changes of mapping
 * that it allowed: it cannot write to a text field whose norms were turned off while its segment is open, and a get of
 * stored fields parses an unrefreshed document again, under limits that came after it.
 */
function isOwnFailure({ method }: Step, { status, body }: Answer): boolean {
  const errors = [body?.error, ...(body?.items ?? []).map((item) => Object.values(item)[0].error)]
  return (
    status >= 500 ||
    errors.some((error) => /to inconsistent omitNorms=true/.test(error?.reason)) ||
    (method === 'GET' && body?.error?.type === 'document_parsing_exception')
  )
}

async function removeAll(real: Server, { index }: World, { tearDown = [] }: Scenario): Promise<void> {
  await real({ method: 'DELETE', path: `/${index},${index}-*?expand_wildcards=all&ignore_unavailable=true` })
  for (const step of tearDown) await real(step)
}

async function compareStep(step: Step, real: Server, ours: Server): Promise<string | undefined> {
  const [realAnswer, ourAnswer] = await Promise.all([converse(real, step), converse(ours, step)])
  if (stringifyJson(step.body ?? '').includes('"query_vector"')) alignSimilarities(realAnswer, ourAnswer)
  const difference = findDifference(realAnswer, ourAnswer)
  if (!difference || ourAnswer.status !== 400 || step.writes) return difference
  // Elasticsearch overlooks a faulty clause if it can tell that nothing will match, and of two it may report the other.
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
      return undefined
  }
  return difference
}

/** Which field is the first to refuse its text is left to the order of a hash table. */
function searchesEveryField(query): boolean {
  const options = query?.simple_query_string ?? query?.query_string ?? query?.multi_match
  return options?.lenient === false && String(options.fields ?? options.default_field ?? '*').includes('*')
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
async function dependsOnHashSeed(smallest: Step, differenceAt: (step: Step) => Promise<string | undefined>) {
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

function kindOf(difference: string): string {
  return /^(status: real \d+|error: real [^,]*|\w*)/.exec(difference)?.[0] ?? ''
}
