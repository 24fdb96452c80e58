import { illegalArgument } from '../errors.js'
import type { Options } from '../json/options.js'
import { htmlStripCharFilter } from './char-filters/html-strip.js'
import { mappingCharFilter } from './char-filters/mapping.js'
import { patternReplaceCharFilter } from './char-filters/pattern-replace.js'
import { cjkBigramFilter, cjkWidthFilter, readCjkBigramFilter } from './filters/cjk.js'
import { lowercaseFilter } from './filters/lowercase.js'
import { ngramFilter } from './filters/ngram.js'
import { shingleFilter } from './filters/shingle.js'
import {
  asciiFoldingFilter,
  elisionFilter,
  FRENCH_ARTICLES,
  germanNormalizationFilter,
  lengthFilter,
  trimFilter,
  uppercaseFilter,
} from './filters/spelling.js'
import { readStopFilter, readStopWords, stopFilter } from './filters/stop.js'
import { synonymFilter } from './filters/synonym.js'
import { uniqueFilter } from './filters/unique.js'
import { readGramSizes } from './grams.js'
import type { AnalyzerParts, CharFilter, SettingLookup, TokenFilter, Tokenizer } from './parts.js'
import { SNOWBALL_STEMMERS, stemmerFilter } from './stemmers/registry.js'
import { keywordTokenizer, letterTokenizer, whitespaceTokenizer } from './tokenizers/character-runs.js'
import { chineseTokenizer } from './tokenizers/chinese.js'
import { ngramTokenizer } from './tokenizers/ngram.js'
import { pathHierarchyTokenizer } from './tokenizers/path-hierarchy.js'
import { patternTokenizer } from './tokenizers/pattern.js'
import { standardTokenizer } from './tokenizers/standard.js'
import { readWords } from './word-lists.js'

type Maker<Part> = (options: Options, setting: SettingLookup) => Part

/** Each `type` of a part, and how to make one from its settings. */
export type PartTypes<Part> = ReadonlyMap<string, Maker<Part>>

const DEFAULT_MAX_LENGTH = 255
const LONGEST_MAX_LENGTH = 1024 * 1024

const STANDARD = standardTokenizer(DEFAULT_MAX_LENGTH)

export const CHAR_FILTERS = catalogue<CharFilter>({
  html_strip: (options) => htmlStripCharFilter(readWords(options, 'escaped_tags') ?? []),
  mapping: mappingCharFilter,
  pattern_replace: patternReplaceCharFilter,
})

export const TOKENIZERS = catalogue<Tokenizer>({
  standard: (options) => standardTokenizer(readMaxLength(options)),
  letter: () => letterTokenizer(DEFAULT_MAX_LENGTH),
  whitespace: (options) => whitespaceTokenizer(readMaxLength(options)),
  keyword(options) {
    options.ignore('buffer_size')
    return keywordTokenizer
  },
  pattern: (options) => patternTokenizer(options, options.integer('group') ?? -1),
  ngram: (options, setting) => ngramTokenizer(options, readGramSizes(options, false, setting)),
  edge_ngram: (options, setting) => ngramTokenizer(options, readGramSizes(options, true, setting)),
  path_hierarchy: pathHierarchyTokenizer,
  ik_max_word: () => chineseTokenizer(STANDARD, 'all'),
  ik_smart: () => chineseTokenizer(STANDARD, 'likeliest'),
})

export const TOKEN_FILTERS = catalogue<TokenFilter>({
  lowercase: () => lowercaseFilter,
  uppercase: () => uppercaseFilter,
  asciifolding: (options) => asciiFoldingFilter(options.boolean('preserve_original')),
  stop: readStopFilter,
  stemmer: (options) => stemmerFilter(readLanguage(options)),
  porter_stem: () => stemmerFilter('porter'),
  snowball: (options) => stemmerFilter(readLanguage(options), [], SNOWBALL_STEMMERS),
  synonym: (options) => synonymFilter(options, 'stacked'),
  synonym_graph: (options) => synonymFilter(options, 'graph'),
  ngram: (options, setting) =>
    ngramFilter(readGramSizes(options, false, setting), options.boolean('preserve_original')),
  edge_ngram(options, setting) {
    if ((options.string('side') ?? 'front') !== 'front') options.refuse('side')
    return ngramFilter(readGramSizes(options, true, setting), options.boolean('preserve_original'))
  },
  shingle: shingleFilter,
  trim: () => trimFilter,
  length: (options) => lengthFilter(options.integer('min'), options.integer('max')),
  unique: (options) => uniqueFilter(options.boolean('only_on_same_position')),
  elision(options) {
    options.refuse('articles_path')
    return elisionFilter(
      readWords(options, 'articles') ?? options.missing('articles'),
      options.boolean('articles_case') ?? false,
    )
  },
  cjk_bigram: readCjkBigramFilter,
  cjk_width: () => cjkWidthFilter,
  german_normalization: () => germanNormalizationFilter,
})

/** What a filter's name alone stands for, where that is not its type with the default settings. */
export const NAMED_FILTERS = {
  edge_ngram: { type: 'edge_ngram', max_gram: 1 },
  elision: { type: 'elision', articles: FRENCH_ARTICLES, articles_case: true },
}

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
  pattern: (options) => ({
    tokenizer: patternTokenizer(options, -1),
    filters: [...(options.boolean('lowercase') === false ? [] : [lowercaseFilter]), ...stopFilters(options, '_none_')],
  }),
  english: (options) =>
    languageAnalyzer(options, 'porter', [stemmerFilter('possessive_english'), ...stopFilters(options, '_english_')]),
  french: (options) =>
    languageAnalyzer(options, 'light_french', [
      elisionFilter(FRENCH_ARTICLES, false),
      ...stopFilters(options, '_french_'),
    ]),
  german: (options) =>
    languageAnalyzer(options, 'light_german', stopFilters(options, '_german_'), germanNormalizationFilter),
  spanish: (options) => languageAnalyzer(options, 'light_spanish', stopFilters(options, '_spanish_')),
  cjk: (options) => ({
    tokenizer: STANDARD,
    filters: [cjkWidthFilter, lowercaseFilter, cjkBigramFilter(), ...stopFilters(options, '_cjk_')],
  }),
  ik_max_word: () => ({ tokenizer: chineseTokenizer(STANDARD, 'all'), filters: [lowercaseFilter] }),
  ik_smart: () => ({ tokenizer: chineseTokenizer(STANDARD, 'likeliest'), filters: [lowercaseFilter] }),
})

/** The analyzers that Elasticsearch has and this engine lacks, which are refused as such and not as unknown. */
export const MISSING_ANALYZERS: ReadonlySet<string> = new Set(
  `arabic armenian basque bengali brazilian bulgarian catalan chinese classic czech danish dutch estonian fingerprint
  finnish galician greek hindi hungarian indonesian irish italian latvian lithuanian norwegian persian portuguese
  romanian russian serbian snowball sorani swedish thai turkish`.split(/\s+/),
)

function catalogue<Part>(types: Record<string, Maker<Part>>): PartTypes<Part> {
  return new Map(Object.entries(types))
}

/** A word of `stem_exclusion` is respelt as any other is, and then not stemmed. */
function languageAnalyzer(
  options: Options,
  stemmer: string,
  filters: TokenFilter[],
  respelling?: TokenFilter,
): AnalyzerParts {
  const excluded = (readWords(options, 'stem_exclusion') ?? []).map((word) => respelling?.normalize?.(word) ?? word)
  const last = [...(respelling ? [respelling] : []), stemmerFilter(stemmer, excluded)]
  return { tokenizer: STANDARD, filters: [lowercaseFilter, ...filters, ...last] }
}

function stopFilters(options: Options, fallback: string): TokenFilter[] {
  const words = readStopWords(options, fallback)
  return words.length === 0 ? [] : [stopFilter(words)]
}

function readLanguage(options: Options): string {
  const name = options.string('name')
  return options.string('language') ?? name ?? 'english'
}

function readMaxLength(options: Options): number {
  const length = options.integer('max_token_length') ?? DEFAULT_MAX_LENGTH
  if (length >= 1 && length <= LONGEST_MAX_LENGTH) return length
  throw illegalArgument(`${options.owner} takes a [max_token_length] from 1 to ${LONGEST_MAX_LENGTH}, not ${length}`)
}
