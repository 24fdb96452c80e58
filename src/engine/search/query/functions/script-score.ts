import { illegalArgument } from '../../../errors.js'
import { doubleText } from '../../../json/java-number.js'
import { Options } from '../../../json/options.js'
import type { DocumentScript } from '../../../script/document-script.js'
import { readScript } from '../../../script/script.js'
import { bindScript } from '../../scripting.js'
import type { Rescore } from '../../weight/rescored.js'
import type { ScoreFunctionParser } from './score-function.js'

export const parseScriptScoreFunction: ScoreFunctionParser = (body) => {
  const options = new Options(body, '[script_score]')
  const script = readScript(options)
  options.finish()
  return (context) => scriptedScores(bindScript(context, script, 'score'))
}

export function scriptedScores(script: DocumentScript): Rescore {
  return (leaf) => {
    const inSegment = script.inSegment(leaf.segment)
    return (doc, score) => {
      const result = inSegment.number(doc, score)
      if (result >= 0) return result
      throw illegalArgument(
        `script_score script returned an invalid score [${doubleText(result)}] for doc [${doc}]. Must be a non-negative score!`,
      )
    }
  }
}
