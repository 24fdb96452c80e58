import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import type { Json } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { type Rescore, rescoredWeight } from '../weight/rescored.js'
import { SCORE_FUNCTIONS } from './functions/registry.js'
import type { ScoreFunction } from './functions/score-function.js'
import { MATCH_ALL } from './match-all.js'
import type { Query, QueryParser } from './query.js'
import { finishRescoringQuery } from './rescoring-query.js'

const SCORE_MODES = ['multiply', 'sum', 'avg', 'first', 'max', 'min'] as const

type ScoreMode = (typeof SCORE_MODES)[number]

/** How the query's score and the functions' result make the final score. */
const BOOST_MODES = {
  multiply: (score, result) => score * result,
  replace: (_score, result) => result,
  sum: (score, result) => score + result,
  avg: (score, result) => (score + result) / 2,
  max: Math.max,
  min: Math.min,
} satisfies Record<string, (score: number, result: number) => number>

interface Entry {
  readonly filter: Query | undefined
  readonly weight: number
  /** Without one, the entry gives its weight. */
  readonly compute: ScoreFunction | undefined
}

export const parseFunctionScore: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[function_score] query')
  const queryJson = options.object('query')
  const query = queryJson ? parseInner(queryJson) : MATCH_ALL
  const entries = readEntries(options, parseInner)
  const scoreMode = options.choice('score_mode', SCORE_MODES) ?? 'multiply'
  const combine =
    BOOST_MODES[options.choice('boost_mode', Object.keys(BOOST_MODES) as (keyof typeof BOOST_MODES)[]) ?? 'multiply']
  const maxBoost = Math.fround(options.number('max_boost') ?? Infinity)

  return finishRescoringQuery(options, query, (context) => {
    const resultIn = combineEntries(context, entries, scoreMode)
    const rescore: Rescore = (leaf) => {
      const result = resultIn(leaf)
      return (doc, score) => (entries.length === 0 ? score : combine(score, Math.min(result(doc, score), maxBoost)))
    }
    // As in Elasticsearch, the boost goes into the query's score, and not onto the result.
    return (boost, minScore) =>
      rescoredWeight(context, query.weight(context, boost), 'function score query', rescore, minScore)
  })
}

function readEntries(options: Options, parseInner: (json: Json) => Query): Entry[] {
  const listed = options.array('functions')
  const single = readFunction(options)
  if (single?.compute && options.has('weight'))
    throw options.error('takes a function with a [weight] only in the [functions] array')
  if (single && listed) throw options.error('can have either a [functions] array or a single function, not both')
  if (single) return [{ ...single, filter: undefined }]
  return (listed ?? []).map((json) => {
    const entry = new Options(json, 'An entry of [functions]')
    const filter = entry.object('filter')
    const found = readFunction(entry)
    entry.finish()
    if (!found) throw entry.error('is missing a function')
    return { ...found, filter: filter && parseInner(filter) }
  })
}

function readFunction(options: Options): Omit<Entry, 'filter'> | undefined {
  const [name, second] = options.remainingKeys().filter((key) => SCORE_FUNCTIONS.has(key))
  if (second) throw options.error(`has both [${name}] and [${second}]. Use the [functions] array for several.`)
  const compute = SCORE_FUNCTIONS.get(name)?.(options.value(name) ?? null)
  const weight = options.number('weight')
  if (weight !== undefined && weight < 0) throw illegalArgument('[weight] cannot be negative for a filtering function')
  return compute || weight !== undefined ? { compute, weight: Math.fround(weight ?? 1) } : undefined
}

/** The result is 1 where no entry's filter matches. */
function combineEntries(context: SearchContext, entries: readonly Entry[], mode: ScoreMode): Rescore {
  const bound = entries.map(({ filter, weight, compute }) => ({
    weight,
    filter: filter?.weight(context, 0),
    compute: compute?.(context),
  }))
  // A lone entry for all documents is taken as it is. An average would divide its weight out again.
  const effectiveMode = bound.length === 1 && !bound[0].filter ? 'first' : mode
  return (leaf) => {
    const inLeaf = bound.flatMap(({ weight, filter, compute }) => {
      const scorer = filter?.scorer(leaf)
      return filter && !scorer ? [] : [{ weight, scorer, compute: compute?.(leaf) }]
    })
    return (doc, score) => {
      let result: number | undefined
      let totalWeight = 0
      for (const { weight, scorer, compute } of inLeaf) {
        if (scorer && scorer.probe(doc) !== doc) continue
        const value = weight * (compute?.(doc, score) ?? 1)
        if (effectiveMode === 'first') return value
        totalWeight += weight
        result =
          result === undefined ? value : BOOST_MODES[effectiveMode === 'avg' ? 'sum' : effectiveMode](result, value)
      }
      if (result === undefined || (totalWeight === 0 && (mode === 'sum' || mode === 'avg'))) return 1
      return mode === 'avg' ? result / totalWeight : result
    }
  }
}
