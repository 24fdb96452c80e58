import type { OneOrMany } from './schema.js'

/** Offers these names in an editor, and allows any other: a cluster may have plugins, and an index its own parts. */
type Known<Names extends string> = Names | (string & Record<never, never>)

type AnalyzerType =
  | ('custom' | 'standard' | 'simple' | 'whitespace' | 'stop' | 'keyword' | 'pattern')
  | ('english' | 'french' | 'german' | 'spanish' | 'cjk' | 'ik_max_word' | 'ik_smart')
type TokenizerType = 'standard' | 'keyword' | 'whitespace' | 'letter' | 'pattern' | 'path_hierarchy' | Grams
type FilterType =
  | ('lowercase' | 'uppercase' | 'asciifolding' | 'stop' | 'stemmer' | 'porter_stem' | 'snowball' | Grams)
  | ('synonym' | 'synonym_graph' | 'shingle' | 'trim' | 'length' | 'unique' | 'elision' | 'cjk_bigram' | 'cjk_width')
type CharFilterType = 'html_strip' | 'mapping' | 'pattern_replace'
type Grams = 'ngram' | 'edge_ngram'

interface Part<Type extends string> {
  readonly type: Known<Type>
  readonly [option: string]: unknown
}

interface Chain {
  readonly char_filter?: OneOrMany<Known<CharFilterType>>
  readonly filter?: OneOrMany<Known<FilterType>>
}

type Analyzer = Chain & Partial<Part<AnalyzerType>> & { readonly tokenizer?: Known<TokenizerType> }
type Named<Value> = Readonly<Record<string, Value>>

export interface Analysis {
  readonly analyzer?: Named<Analyzer>
  readonly normalizer?: Named<Chain & { readonly type?: Known<'custom'> }>
  readonly tokenizer?: Named<Part<TokenizerType>>
  readonly filter?: Named<Part<FilterType>>
  readonly char_filter?: Named<Part<CharFilterType>>
}

export interface IndexSettings {
  readonly analysis?: Analysis
  readonly [setting: string]: unknown
}
