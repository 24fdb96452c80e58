import { Options } from '../../json/options.js'
import { parseScript } from '../../script/script.js'
import { bindScript } from '../scripting.js'
import { type Rescore, rescoredWeight } from '../weight/rescored.js'
import { scriptedScores } from './functions/script-score.js'
import type { QueryParser } from './query.js'
import { finishRescoringQuery } from './rescoring-query.js'

export const parseScriptScore: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[script_score] query', 'x_content_parse_exception')
  const queryJson = options.object('query') ?? options.missing('query')
  const query = options.within('query', () => parseInner(queryJson))
  // Here alone, Elasticsearch does not take the source on its own.
  const script = parseScript(options.object('script') ?? options.missing('script'))

  return finishRescoringQuery(options, query, (context) => {
    const bound = bindScript(context, script, 'score')
    return (boost, minScore) => {
      const scores = scriptedScores(bound)
      const rescore: Rescore = (leaf) => {
        const compute = scores(leaf)
        // Unlike that of `function_score`, the boost goes onto the result.
        return (doc, score) => Math.fround(compute(doc, score)) * boost
      }
      const description = `script score function, with script [${script.source}]`
      return rescoredWeight(context, query.weight(context, 1), description, rescore, minScore)
    }
  })
}
