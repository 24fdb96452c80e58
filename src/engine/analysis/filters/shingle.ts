import { illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { AnalyzedText, Token } from '../analyzer.js'
import type { SettingLookup, TokenFilter } from '../parts.js'
import { stepTo, TokenWriter, trailingGap } from './token-writer.js'

const FILLER = 'filler'
const MAX_SIZE = 100

/** Joins neighbouring words. A filler stands where a word was removed. */
export function shingleFilter(options: Options, setting: SettingLookup): TokenFilter {
  const min = options.integer('min_shingle_size') ?? 2
  const max = options.integer('max_shingle_size') ?? 2
  const withUnigrams = options.boolean('output_unigrams') ?? true
  const fallsBack = options.boolean('output_unigrams_if_no_shingles') ?? false
  const separator = options.string('token_separator') ?? ' '
  const filler = options.string('filler_token') ?? '_'
  checkDifference(max - min + Number(withUnigrams), setting)
  if (max > MAX_SIZE) throw options.error(`takes a [max_shingle_size] of at most ${MAX_SIZE}`)
  if (min < 2 || min > max)
    throw options.error(`needs a [min_shingle_size] from 2 to its [max_shingle_size], which is ${max}`)
  return {
    multiplies: true,
    inSynonymRules: 'refused',
    apply(input) {
      const words = withFillers(input, filler, max - 1)
      const keepsWords = withUnigrams || (fallsBack && words.length < min)
      const output = new TokenWriter(input)
      for (const [first, word] of words.entries()) {
        // Lucene stops at a filler that begins no shingle, and loses any word after it.
        if (word.type === FILLER && words.length - first < min) break
        let step = 1
        for (
          let size = keepsWords ? 1 : min;
          size <= Math.min(max, words.length - first);
          size = Math.max(min, size + 1)
        ) {
          const joined = words.slice(first, first + size)
          if (joined.every(({ type }) => type === FILLER)) continue
          const positionLength = keepsWords ? size : size - min + 1
          output.add(size === 1 ? { ...word, positionLength } : { ...join(joined, separator), positionLength }, step)
          step = 0
        }
      }
      return output.finish(withUnigrams || min !== max)
    },
  }
}

/** The shingles of `search_as_you_type`: one size, at the position of their first word, with nothing for a gap. */
export function fixedShingleFilter(size: number, padsEnd = false): TokenFilter {
  return {
    apply(input) {
      const wordsAt = new Map<number, Token[]>()
      for (const token of input.tokens) wordsAt.set(token.position, [...(wordsAt.get(token.position) ?? []), token])
      const extend = (words: Token[]): Token[][] => {
        if (words.length === size) return [words]
        const last = words[words.length - 1]
        const position = last.position + last.positionLength
        const gap =
          position < input.positionCount || padsEnd ? [{ ...last, term: '', position, positionLength: 1 }] : []
        return (wordsAt.get(position) ?? gap).flatMap((next) => extend([...words, next]))
      }
      return { ...input, tokens: input.tokens.flatMap((token) => extend([token]).map((words) => join(words, ' '))) }
    },
  }
}

function join(words: readonly Token[], separator: string): Token {
  const term = words.map((word) => word.term).join(separator)
  return { ...words[0], term, end: words[words.length - 1].end, positionLength: 1, type: 'shingle' }
}

function withFillers(input: AnalyzedText, term: string, most: number): Token[] {
  const fillers = (count: number, offset: number): Token[] =>
    new Array(Math.max(0, Math.min(count, most))).fill({
      term,
      position: 0,
      positionLength: 1,
      start: offset,
      end: offset,
      type: FILLER,
    })
  const { tokens } = input
  return [
    ...tokens.flatMap((token, place) => [...fillers(stepTo(tokens, place) - 1, token.start), token]),
    ...fillers(trailingGap(input), input.textLength),
  ]
}

function checkDifference(difference: number, setting: SettingLookup): void {
  const limit = Number(setting('index.max_shingle_diff') ?? 3)
  if (difference <= limit) return
  throw illegalArgument(
    `In Shingle TokenFilter the difference between max_shingle_size and min_shingle_size (and +1 if outputting unigrams) must be less than or equal to: [${limit}] but was [${difference}]. This limit can be set by changing the [index.max_shingle_diff] index level setting.`,
  )
}
