import { Options } from '../../json/options.js'
import { DemotingScorer } from '../scorer/adjusted.js'
import { pairScorer } from '../weight/compound.js'
import { explainEach } from '../weight/explanation.js'
import { rescoredWeight } from '../weight/rescored.js'
import { finishQuery, type QueryParser } from './query.js'

export const parseBoosting: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[boosting] query')
  const positiveJson = options.object('positive')
  const negativeJson = options.object('negative')
  const factor = Math.fround(options.number('negative_boost') ?? -1)
  if (!positiveJson || !negativeJson)
    throw options.error(`requires [${positiveJson ? 'negative' : 'positive'}] query to be set`)
  if (factor < 0) throw options.error('requires [negative_boost] to be set to be a positive value')
  const positive = parseInner(positiveJson)
  const negative = parseInner(negativeJson)

  return finishQuery(options, (context, boost) => {
    // The boost goes onto the result, which shows where the positive query's score does not grow with its boost.
    const wanted = positive.weight(context, boost === 0 ? 0 : 1)
    const boosted =
      boost === 0 || boost === 1
        ? wanted
        : rescoredWeight(context, wanted, 'boost', () => (_doc, score) => score * boost, undefined)
    const scorer = pairScorer(
      boosted,
      negative.weight(context, 0),
      (main, other) => new DemotingScorer(main, other, factor),
    )
    const description = `times ${factor.toPrecision(3)} if the negative query matches:`
    return {
      scorer,
      outline: () => ({ kind: 'scoring', inner: wanted }),
      reasons: (leaf, doc) => ({ description, details: explainEach([boosted], leaf, doc) }),
    }
  })
}
