import type { World } from './world.js'

const SYNONYMS = ['laptop, lap top', 'mouse => moose, house', 'red, green', 'night light, bright']

const BUILT_IN = ['english', 'french', 'german', 'spanish', 'cjk', 'pattern', 'standard']

const CHARACTER_FILTERS = [
  { type: 'html_strip' },
  { type: 'mapping', mappings: ['é => e', '- => _', 'ight => ite'] },
  { type: 'pattern_replace', pattern: '(\\d)\\.(\\d)', replacement: '$1_$2' },
]

const TOKENIZERS = [
  ...['standard', 'standard', 'standard', 'whitespace', 'letter', 'keyword'].map((type) => ({ type })),
  { type: 'pattern', pattern: '[\\s.]+' },
  { type: 'ngram', min_gram: 3, max_gram: 4, token_chars: ['letter', 'digit'] },
  { type: 'edge_ngram', min_gram: 2, max_gram: 6, token_chars: ['letter'] },
  { type: 'path_hierarchy', delimiter: ' ' },
]

/** In an order that applications use. */
const FILTERS = [
  [{ type: 'cjk_width' }, { type: 'trim' }, { type: 'elision', articles: ['l', 'runner'] }],
  [{ type: 'lowercase' }, { type: 'lowercase' }, { type: 'uppercase' }],
  [{ type: 'asciifolding' }, { type: 'asciifolding', preserve_original: true }],
  [{ type: 'stop' }, { type: 'length', min: 2, max: 6 }],
  [
    { type: 'porter_stem' },
    { type: 'snowball', language: 'English' },
    { type: 'stemmer', language: 'minimal_english' },
  ],
  [
    { type: 'edge_ngram', min_gram: 2, max_gram: 5 },
    { type: 'ngram', min_gram: 3, max_gram: 3 },
    { type: 'shingle' },
    { type: 'shingle', max_shingle_size: 3, output_unigrams: false },
    { type: 'cjk_bigram' },
    { type: 'unique' },
  ],
]

/** The analyzers `stock`, `drawn` and `synonyms`. */
export function drawAnalysis({ random }: World) {
  const numbered = (kind: string, parts: object[]) =>
    Object.fromEntries(parts.map((part, place) => [kind + place, part]))
  const filters = numbered(
    'filter',
    FILTERS.filter(() => random.chance(0.4)).map((choices) => random.pick(choices)),
  )
  const characterFilters = numbered(
    'characters',
    CHARACTER_FILTERS.filter(() => random.chance(0.2)),
  )
  const stemming = random.chance(0.3) ? ['porter_stem'] : []
  return {
    char_filter: characterFilters,
    tokenizer: { drawn: random.pick(TOKENIZERS) },
    filter: {
      ...filters,
      synonyms: { type: random.pick(['synonym', 'synonym_graph', 'synonym_graph']), synonyms: SYNONYMS },
    },
    analyzer: {
      stock: { type: random.pick(BUILT_IN) },
      drawn: { char_filter: Object.keys(characterFilters), tokenizer: 'drawn', filter: Object.keys(filters) },
      plain: { tokenizer: 'standard', filter: ['lowercase', ...stemming] },
      synonyms: { tokenizer: 'standard', filter: ['lowercase', 'synonyms', ...stemming] },
    },
  }
}
