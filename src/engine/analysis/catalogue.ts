import { illegalArgument } from '../errors.js'
import type { Options } from '../json/options.js'
import { porterFilter, possessiveFilter } from './filters/english.js'
import { lowercaseFilter } from './filters/lowercase.js'
import { readStopWords, readWords, stopFilter } from './filters/stop.js'
import type { AnalyzerParts, CharFilter, TokenFilter, Tokenizer } from './parts.js'
import { keywordTokenizer, letterTokenizer, whitespaceTokenizer } from './tokenizers/character-runs.js'
import { standardTokenizer } from './tokenizers/standard.js'

/** Each `type` of a part, and how to make one from its settings. */
export type Catalogue<Part> = ReadonlyMap<string, (options: Options) => Part>

const DEFAULT_MAX_LENGTH = 255
const LONGEST_MAX_LENGTH = 1024 * 1024

export const CHAR_FILTERS = catalogue<CharFilter>({})

export const TOKENIZERS = catalogue<Tokenizer>({
  standard: (options) => standardTokenizer(readMaxLength(options)),
  letter: () => letterTokenizer(DEFAULT_MAX_LENGTH),
  whitespace: (options) => whitespaceTokenizer(readMaxLength(options)),
  keyword: () => keywordTokenizer,
})

export const TOKEN_FILTERS = catalogue<TokenFilter>({
  lowercase: () => lowercaseFilter,
  stop: (options) => stopFilter(readStopWords(options, '_english_'), options.boolean('ignore_case')),
  porter_stem: () => porterFilter(),
})

export const ANALYZERS = catalogue<AnalyzerParts>({
  standard: (options) => ({
    tokenizer: standardTokenizer(readMaxLength(options)),
    filters: [lowercaseFilter, ...stopFilters(options, '_none_')],
  }),
  simple: () => ({ tokenizer: letterTokenizer(DEFAULT_MAX_LENGTH), filters: [lowercaseFilter] }),
  whitespace: () => ({ tokenizer: whitespaceTokenizer(DEFAULT_MAX_LENGTH), filters: [] }),
  stop: (options) => ({
    tokenizer: letterTokenizer(DEFAULT_MAX_LENGTH),
    filters: [lowercaseFilter, ...stopFilters(options, '_english_')],
  }),
  keyword: () => ({ tokenizer: keywordTokenizer, filters: [] }),
  english: (options) => ({
    tokenizer: standardTokenizer(DEFAULT_MAX_LENGTH),
    filters: [
      lowercaseFilter,
      possessiveFilter,
      ...stopFilters(options, '_english_'),
      porterFilter(readWords(options, 'stem_exclusion')),
    ],
  }),
})

/** The analyzers that Elasticsearch has and this engine lacks, which are refused as such and not as unknown. */
export const MISSING_ANALYZERS: ReadonlySet<string> = new Set(
  `arabic armenian basque bengali brazilian bulgarian catalan chinese cjk classic czech danish dutch estonian
  fingerprint finnish french galician german greek hindi hungarian indonesian irish italian latvian lithuanian norwegian
  pattern persian portuguese romanian russian serbian snowball sorani spanish swedish thai turkish`.split(/\s+/),
)

function catalogue<Part>(types: Record<string, (options: Options) => Part>): Catalogue<Part> {
  return new Map(Object.entries(types))
}

function stopFilters(options: Options, fallback: string): TokenFilter[] {
  const words = readStopWords(options, fallback)
  return words.length === 0 ? [] : [stopFilter(words)]
}

function readMaxLength(options: Options): number {
  const length = options.integer('max_token_length') ?? DEFAULT_MAX_LENGTH
  if (length >= 1 && length <= LONGEST_MAX_LENGTH) return length
  throw illegalArgument(`${options.owner} takes a [max_token_length] from 1 to ${LONGEST_MAX_LENGTH}, not ${length}`)
}
