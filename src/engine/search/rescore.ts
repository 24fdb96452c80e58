import { illegalArgument } from '../errors.js'
import { Options } from '../json/options.js'
import type { Json } from '../json/value.js'
import type { SearchContext } from './context.js'
import { compareDocs, type Hit } from './hits/hit.js'
import { type Query, weigh } from './query/query.js'
import { parseQuery } from './query/registry.js'
import type { Scorer } from './scorer/scorer.js'
import { type Explanation, explainEach } from './weight/explanation.js'

const DEFAULT_WINDOW = 10

const SCORE_MODES = {
  total: (first, second) => first + second,
  sum: (first, second) => first + second,
  multiply: (first, second) => first * second,
  product: (first, second) => first * second,
  avg: (first, second) => (first + second) / 2,
  max: Math.max,
  min: Math.min,
} satisfies Record<string, (first: number, second: number) => number>

/** A second, dearer query that is run only on the best hits of the first. */
export interface Rescorer {
  readonly windowSize: number
  readonly query: Query
  readonly firstWeight: number
  readonly secondWeight: number
  readonly mode: keyof typeof SCORE_MODES
}

export function parseRescorer(json: Json): Rescorer {
  const outer = new Options(json, '[rescore]')
  const windowSize = outer.integer('window_size') ?? DEFAULT_WINDOW
  outer.refuse('learning_to_rank', 'script')
  const options = new Options(
    outer.object('query') ?? outer.missing('query'),
    '[rescore] query',
    'x_content_parse_exception',
  )
  outer.finish()
  const firstWeight = Math.fround(options.number('query_weight') ?? 1)
  const secondWeight = Math.fround(options.number('rescore_query_weight') ?? 1)
  const mode = options.choice('score_mode', Object.keys(SCORE_MODES) as Rescorer['mode'][]) ?? 'total'
  const query = parseQuery(options.object('rescore_query') ?? options.missing('rescore_query'))
  options.finish()
  return { windowSize, query, firstWeight, secondWeight, mode }
}

/** Returns what gives the hits of one index their new scores and order. Those past the window are only weighted. */
export function bindRescorer(rescorer: Rescorer, context: SearchContext): (hits: readonly Hit[]) => Hit[] {
  const { windowSize, firstWeight, secondWeight, mode } = rescorer
  const limit = context.limit('index.max_rescore_window')
  if (windowSize > limit) {
    throw illegalArgument(
      `Rescore window [${windowSize}] is too large. It must be less than [${limit}], the [index.max_rescore_window] index level setting.`,
    )
  }
  const weight = weigh(rescorer.query, context, 1)

  return (hits) => {
    const scorers = new Map<number, Scorer | undefined>()
    const inWindow = new Set(hits.slice(0, windowSize))
    const rescored = hits.toSorted(compareDocs).map((hit): Hit => {
      const { leaf, doc } = hit
      if (inWindow.has(hit) && !scorers.has(leaf.index)) scorers.set(leaf.index, weight.scorer(leaf))
      const scorer = inWindow.has(hit) ? scorers.get(leaf.index) : undefined
      const first = Math.fround(hit.score * firstWeight)
      const matches = scorer?.probe(doc) === doc
      const score = matches ? Math.fround(SCORE_MODES[mode](first, Math.fround(scorer.score() * secondWeight))) : first
      const revise = (original: Explanation): Explanation => ({
        value: score,
        description: `rescored by ${mode}, with the weights ${firstWeight} and ${secondWeight}, from:`,
        details: [hit.revise?.(original) ?? original, ...(matches ? explainEach([weight], leaf, doc) : [])],
      })
      return { ...hit, score, revise }
    })
    return rescored.sort((left, right) => right.score - left.score)
  }
}
