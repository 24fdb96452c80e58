import { decayParser } from './decay.js'
import { parseFieldValueFactor } from './field-value-factor.js'
import { parseRandomScore } from './random-score.js'
import type { ScoreFunctionParser } from './score-function.js'
import { parseScriptScoreFunction } from './script-score.js'

export const SCORE_FUNCTIONS: ReadonlyMap<string, ScoreFunctionParser> = new Map([
  ['exp', decayParser('exp')],
  ['field_value_factor', parseFieldValueFactor],
  ['gauss', decayParser('gauss')],
  ['linear', decayParser('linear')],
  ['random_score', parseRandomScore],
  ['script_score', parseScriptScoreFunction],
])
