import type { Random } from './random.js'

// Texts and chains on which the engine's analysis is compared with the real server's.

export const SENTENCES = [
  "L'avion qu'il pilotait n'était pas celui d'aujourd'hui, jusqu’à preuve du contraire : chevaux, châteaux et vérificatrices.",
  'Die Häuser an der Straße gehören größeren Bauern; Mueller aß Aepfel, Quellen und neue Oefen am schnellsten.',
  'Los niños franceses comieron rápidamente veinte nueces y raíces en las montañas de España.',
  '中华人民共和国的首都是北京。床前明月光，疑是地上霜。𠀀𠀁 USB-C接口 3.5英寸 一',
  '東京タワーへ行きました。ｶﾞｷﾞｸﾞ ﾊﾟｿｺﾝ ｱﾞ Ｆｕｌｌ　Ｗｉｄｔｈ１２３ カﾞ',
  '서울은 대한민국의 수도입니다 가',
  'Съешь же ещё этих мягких французских булок. ΟΔΥΣΣΕΥΣ ᾳ ᾀ İstanbul ıi ǆ ﬁne Ⅷ Œuvre ½ “quoted” — dash',
  'مرحبا بالعالم שלום עולם नमस्ते दुनिया สวัสดีชาวโลก 🍵 👩‍🔬',
  "the quick brown fox's jump over the lazy dog and the dog of the fox is a",
  'MooseX::FTPClass2_beta call 555-010-77 now, fooBarBaz  a,b,,c',
  '/usr/local//bin/',
  'www.example.co.uk',
  '  padded \t',
  '',
]

const MARKUP = [
  ...[
    '<p>',
    '</p>',
    '<b>',
    '</B>',
    '<br/>',
    '<br>',
    '<a href="x>y" id=z>',
    '<i onclick="a>b">',
    '</a>',
    "<img src='a' />",
    '<div\nclass=a>',
  ],
  ...[
    '<!-- note -->',
    '<script>if (a<b) x()</script>',
    '<style>p {}</style>',
    '<![CDATA[ <raw> ]]>',
    '<!DOCTYPE html>',
  ],
  ...[
    '<?xml version="1.0"?>',
    '&amp;',
    '&eacute;',
    '&nbsp;',
    '&#233;',
    '&#x1F375;',
    '&unknown;',
    '& ',
    '< 3',
    '> ',
    '&lt ',
  ],
  ...['one', 'two ', ' three', ' ', 'é'],
]

const SYNONYMS = [
  'fox, vixen, red dog',
  'lazy dog => sloth, very tired hound',
  'quick brown, fast',
  'the dog of => its',
  'jump => leap high up',
  'a, one single thing',
]
const CAMEL_CASE =
  '([^\\p{L}\\d]+)|(?<=\\D)(?=\\d)|(?<=\\d)(?=\\D)|(?<=[\\p{L}&&[^\\p{Lu}]])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}[\\p{L}&&[^\\p{Lu}]])'

const TOKENIZERS = [
  ...['keyword', 'whitespace', 'letter', 'pattern', 'ngram', 'edge_ngram', 'path_hierarchy'],
  { type: 'ngram', min_gram: 2, max_gram: 3, token_chars: ['letter', 'digit'] },
  { type: 'edge_ngram', max_gram: 5, token_chars: ['letter', 'symbol', 'custom'], custom_token_chars: "-'" },
  { type: 'edge_ngram', min_gram: 2, max_gram: 4, token_chars: ['punctuation', 'whitespace'] },
  ...[
    { skip: 1 },
    { skip: 2, replacement: '|' },
    { reverse: true },
    { reverse: true, skip: 1, delimiter: '.' },
    { reverse: true, skip: 1 },
  ].map((options) => ({ type: 'path_hierarchy', ...options })),
  ...[',', '\\s*[,;]\\s*', '[\\p{Punct}\\s]+', '[^\\S,]', 'o(?!x)', '[\\u4e00-\\u9fa5]', CAMEL_CASE].map((pattern) => ({
    type: 'pattern',
    pattern,
  })),
  { type: 'pattern', pattern: '([a-m])(\\w+)', group: 2, flags: 'CASE_INSENSITIVE' },
  { type: 'pattern', pattern: '\\w+ # words', group: 0, flags: 'UNICODE_CHARACTER_CLASS|COMMENTS' },
]

const FILTERS = [
  ...`lowercase uppercase asciifolding stop stemmer porter_stem snowball ngram edge_ngram shingle trim length unique
    elision cjk_bigram cjk_width german_normalization`.split(/\s+/),
  { type: 'asciifolding', preserve_original: true },
  { type: 'stop', stopwords: ['_french_', '_german_', '_spanish_', 'a'], ignore_case: true, remove_trailing: false },
  { type: 'ngram', min_gram: 3, max_gram: 4, preserve_original: true },
  { type: 'edge_ngram', min_gram: 3, max_gram: 5 },
  { type: 'shingle', max_shingle_size: 3, output_unigrams: false, output_unigrams_if_no_shingles: true },
  { type: 'shingle', min_shingle_size: 3, max_shingle_size: 4, token_separator: '', filler_token: '*' },
  { type: 'length', min: 3, max: 5 },
  { type: 'unique', only_on_same_position: true },
  { type: 'elision', articles: ['l', 'qu'] },
  { type: 'cjk_bigram', output_unigrams: true },
  { type: 'cjk_bigram', ignored_scripts: ['hiragana', 'hangul'] },
  ...['synonym', 'synonym_graph'].flatMap((type) =>
    [true, false].map((expand) => ({ type, expand, synonyms: SYNONYMS })),
  ),
  {
    type: 'synonym_graph',
    format: 'wordnet',
    synonyms: ["s(100000001,1,'fox',n,1,0).", "s(100000001,2,'wolf''s kin',n,1,0)."],
  },
]

const CHAR_FILTERS = [
  { type: 'mapping', mappings: ['o => 000', 'the => ', 'th=>z', '\\u0020 => _ ', "' => \\u0020"] },
  { type: 'pattern_replace', pattern: '(\\d+)-(?=\\d)', replacement: '$1_' },
  { type: 'pattern_replace', pattern: '(?<=\\p{Lower})(?=\\p{Upper})', replacement: ' ' },
  { type: 'pattern_replace', pattern: '(?<vowel>[aeiou])(.)', replacement: '$2\\$$1$10' },
  { type: 'pattern_replace', pattern: '\\s+' },
]

/** The bodies of `_analyze`, but for their text: each part alone, after stop words, and through two char filters. */
export const CHAINS = [
  ...TOKENIZERS.map((tokenizer) => ({ tokenizer })),
  ...FILTERS.flatMap((filter) => [[filter], [{ type: 'stop', stopwords: ['over', 'is', 'and', '的'] }, filter]]).map(
    (filter) => ({ tokenizer: 'standard', filter }),
  ),
  { tokenizer: 'keyword', filter: ['trim'] },
  ...CHAR_FILTERS.flatMap((filter) => [[filter], [CHAR_FILTERS[0], filter]]).map((filters) => ({
    tokenizer: 'whitespace',
    char_filter: filters,
  })),
]

export function drawMarkup(random: Random): string {
  return random.list(random.between(1, 8), () => random.pick(MARKUP)).join('')
}
