import { builtInAnalyzer } from '../../analysis/registry.js'
import { illegalArgument } from '../../errors.js'
import { jsonFloat } from '../../json/java-number.js'
import type { JsonObject } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { blamingIndex } from '../failure.js'
import { isStringField } from '../query/term-level.js'
import { type Correction, SpellChecker } from './spell-checker.js'
import { readTarget, type SuggesterParser } from './suggester.js'

/** Corrections for each word of a text. */
export const parseTermSuggester: SuggesterParser = (options, { text: ownText, prefix, regex }) => {
  const target = readTarget(options)
  const checker = new SpellChecker(options)
  const text = ownText ?? prefix ?? regex ?? ''

  const correctWords = (context: SearchContext) => {
    const field = target.fieldIn(context)
    const own = isStringField(field) ? field.searchAnalyzer : builtInAnalyzer('keyword')
    const analyzer = target.analyzer === undefined ? own : context.mapping.analyzers.get(target.analyzer)
    if (!analyzer) throw illegalArgument(`analyzer [${target.analyzer}] doesn't exists`)
    return analyzer.analyze(text).tokens.map((token) => ({
      token,
      corrections: isStringField(field)
        ? checker.correct(context.snapshot, field.name, token.term, target.shardSize)
        : [],
    }))
  }

  return (contexts) => {
    const perIndex = contexts.map((context) => blamingIndex(context, () => correctWords(context)))
    return perIndex[0].map(({ token }, place): JsonObject => {
      const merged = new Map<string, Correction>()
      for (const words of perIndex) {
        if (words[place]?.token.term !== token.term)
          throw illegalArgument("Can't merge suggest result, since the indices analyze the text differently")
        for (const found of words[place].corrections)
          merged.set(found.text, { ...found, freq: found.freq + (merged.get(found.text)?.freq ?? 0) })
      }
      const best = [...merged.values()].sort(checker.compare).slice(0, target.size)
      const shown = best.map((correction) => ({ ...correction, score: jsonFloat(correction.score) }))
      return { text: token.term, offset: token.start, length: token.end - token.start, options: shown }
    })
  }
}
