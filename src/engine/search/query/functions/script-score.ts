import { illegalArgument } from '../../../errors.js'
import { doubleText } from '../../../json/java-number.js'
import { Options } from '../../../json/options.js'
import type { DocumentScript } from '../../../script/document-script.js'
import { readScript } from '../../../script/script.js'
import type { SearchContext } from '../../context.js'
import { bindScript, searchedDocs } from '../../scripting.js'
import type { Rescore } from '../../weight/rescored.js'
import type { ScoreFunctionParser } from './score-function.js'

export const parseScriptScoreFunction: ScoreFunctionParser = (body) => {
  const options = new Options(body, '[script_score]')
  const script = readScript(options)
  options.finish()
  return (context) => scriptedScores(context, bindScript(context, script, 'score'))
}

export function scriptedScores(context: SearchContext, script: DocumentScript): Rescore {
  return (leaf) => {
    const isSearched = searchedDocs(context, leaf)
    const inSegment = script.inSegment(leaf.segment)
    return (doc, score) => {
      const result = isSearched(doc) ? inSegment.number(doc, score) : 0
      if (result >= 0) return result
      throw illegalArgument(
        `script_score script returned an invalid score [${doubleText(result)}] for doc [${doc}]. Must be a non-negative score!`,
      )
    }
  }
}
