import { Options } from '../../json/options.js'
import { parseScript } from '../../script/script.js'
import { bindScript } from '../scripting.js'
import { unscored } from '../weight/compound.js'
import { type Rescore, rescoredWeight } from '../weight/rescored.js'
import { wrapped } from '../weight/weight.js'
import { scriptedScores } from './functions/script-score.js'
import { finishQuery, type QueryParser } from './query.js'

export const parseScriptScore: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[script_score] query', 'x_content_parse_exception')
  const queryJson = options.object('query') ?? options.missing('query')
  const query = options.within('query', () => parseInner(queryJson))
  // Here alone, Elasticsearch does not take the source on its own.
  const script = parseScript(options.object('script') ?? options.missing('script'))
  const minScore = options.number('min_score')
  // As in `function_score`, a boost of 0 makes it a constant score, which hands no boost down.
  const isConstant = options.number('boost') === 0

  return finishQuery(options, (context, boost) => {
    const bound = bindScript(context, script, 'score')
    const onlyMatches = boost === 0
    if (onlyMatches && minScore === undefined) return wrapped('function', query.weight(context, 0))
    // Unlike that of `function_score`, the boost goes onto the result.
    const filterBoost = isConstant ? 1 : context.boostAroundFilter
    const factor = onlyMatches ? filterBoost : boost
    const scores = scriptedScores(bound)
    const rescore: Rescore = (leaf) => {
      const compute = scores(leaf)
      return (doc, score) => Math.fround(compute(doc, score)) * factor
    }
    const weight = rescoredWeight(
      context,
      query.weight(context, 1),
      `script score function, with script [${script.source}]`,
      rescore,
      minScore === undefined ? undefined : Math.fround(minScore),
    )
    return onlyMatches ? unscored(weight) : weight
  })
}
