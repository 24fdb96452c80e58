import type { Json } from '../../../json/value.js'
import type { SearchContext } from '../../context.js'
import type { Rescore } from '../../weight/rescored.js'

/** One of the functions of a `function_score` query, parsed. It is given each document with the query's score. */
export type ScoreFunction = (context: SearchContext) => Rescore

export type ScoreFunctionParser = (body: Json) => ScoreFunction
