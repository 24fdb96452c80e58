import type { Json } from '../../../src/engine/json/value.js'
import type { RecordedRequest } from '../../conformance/cases.js'
import type { Random } from '../../support/random.js'
import { REQUESTS, VOCABULARY } from './corpus.js'
import { mutateText, repeatedly, Vocabulary } from './mutate.js'
import { type Fuzzer, withEngine } from './trial.js'

// The small languages inside requests. Each text is sent to one of the places that read it, on the cases' shop.

const SHOP = REQUESTS.filter(({ path }) => /^\/cf-shop($|\/_bulk)/.test(path)).slice(0, 2)

const post = (action: string, body: Json): RecordedRequest => ({ method: 'POST', path: `/cf-shop/${action}`, body })
const search = (query: Json) => post('_search', { size: 2, query, highlight: { fields: { title: {} } } })
const aggregate = (aggregation: Json) => post('_search', { size: 0, aggs: { it: aggregation } })
const words = (text: string) => text.split(/\s+/)

/** @param uses `draw` gives a mutant of one of the samples. */
function language(
  samples: string[],
  syntax: string[],
  uses: (draw: () => string, random: Random) => RecordedRequest[],
): Fuzzer {
  const pieces = [...syntax, ...syntax, ...new Set(samples.flatMap((sample) => sample.match(/\w+/g) ?? []))]
  return (random, trial) =>
    withEngine(trial, async (send) => {
      for (const request of SHOP) await send(request)
      const mutate = (text: string) => {
        if (random.chance(0.1)) return text + random.pick(['', ' ', ...syntax]) + random.pick(samples)
        return mutateText(random, text, random.pick([syntax, pieces]))
      }
      const draw = () => (random.chance(0.1) ? random.pick(samples) : repeatedly(random, random.pick(samples), mutate))
      for (let count = 0; count < 40; count++) for (const request of uses(draw, random)) await send(request)
    })
}

export const fuzzQueryStrings = language(
  new Vocabulary(['query_string', 'simple_query_string'].flatMap((key) => VOCABULARY.byKey.get(key) ?? [])).texts(
    'query',
  ),
  [
    ' ',
    ' AND ',
    ' OR ',
    ' NOT ',
    ' TO ',
    ...words(
      '( ) [ ] { } " / \\ + - ! && || | * ? ~ ~2 ^ ^2 : >= < \\u00 title: price: added: active: tags: _exists_: *:',
    ),
  ],
  (draw, random) => {
    const options = () => ({
      query: draw(),
      fields: random.pick([undefined, ['title^2', 'tags'], ['price', 'added']]),
      default_operator: random.pick(['and', 'or']),
      analyze_wildcard: random.chance(0.3),
      lenient: random.pick([undefined, true]),
    })
    return [search({ query_string: options() }), search({ simple_query_string: options() })]
  },
)

export const fuzzPainless = language(
  VOCABULARY.texts('script', 'source', 'inline'),
  [
    ...[' ', 'def ', 'new ', 'return ', ' instanceof '],
    ...words(`( ) [ ] { } ; , . ?. ?: ? : :: -> = == += ++ - ! ~ * / % << >>> && =~ /a+/ ' " null true 1L 1.5f 0x7fffffff [] [:]
      (int) (char) (long) (String) int[] params doc ctx _score .length .size() .toString() .value while(true) params.list`),
  ],
  (draw, random) => {
    const script = () => ({ source: draw(), params: { factor: 2, list: [1, 'a', null], map: { a: 1.5 } } })
    const reading = script()
    const isUpdate = reading.source.includes('ctx')
    return [
      isUpdate
        ? post('_update/1', { script: reading })
        : post('_search', { size: 1, script_fields: { it: { script: reading } } }),
      post('_search', { size: 1, script_fields: { it: { script: script() } } }),
      random.pick([
        () => search({ bool: { filter: [{ ids: { values: ['1'] } }, { script: { script: script() } }] } }),
        () => search({ script_score: { query: { ids: { values: ['1'] } }, script: script() } }),
        () =>
          post('_search', {
            query: { ids: { values: ['1', '2'] } },
            sort: { _script: { type: random.pick(['number', 'string']), script: script() } },
          }),
        () =>
          post('_search', {
            query: { ids: { values: ['1'] } },
            aggs: { it: { [random.pick(['terms', 'sum'])]: { script: script() } } },
          }),
      ])(),
    ]
  },
)

const FORMATS = VOCABULARY.texts('format')
const ZONES = VOCABULARY.texts('time_zone')
const DATE_SYNTAX = words(
  `|| + - / y M w d h H m s now T Z : . , ' [ ] { } < > +01:00 yyyy uuuu YYYY ww e EEE MMM DDD a hh SSS n VV XXX z G Q`,
)

export const fuzzDates = language(
  VOCABULARY.texts('gte', 'gt', 'lte', 'lt', 'from', 'to', 'origin', 'added', 'min', 'max'),
  DATE_SYNTAX,
  (draw, random) => {
    const vary = (samples: string[]) => {
      const sample = random.pick(samples)
      return random.pick([undefined, sample, mutateText(random, sample, DATE_SYNTAX)])
    }
    const how = () => ({ format: vary(FORMATS), time_zone: vary(ZONES) })
    const interval = random.pick([
      { calendar_interval: vary(words('1M week 1q year 1d')) },
      { fixed_interval: vary(words('30d 12h')) },
    ])
    const extras = random.pick([
      {},
      { offset: vary(['+6h', '-1d']) },
      { extended_bounds: { min: draw(), max: draw() } },
      { missing: draw() },
    ])
    const name = encodeURIComponent(
      Buffer.from(`<cf-{${draw()}{${vary(FORMATS) ?? ''}|${vary(ZONES) ?? 'UTC'}}}>`).toString(),
    )
    return [
      search({ range: { added: { [random.pick(['gte', 'lte'])]: draw(), ...random.pick([{}, how()]) } } }),
      aggregate({ date_histogram: { field: 'added', ...interval, ...extras, ...how() } }),
      aggregate({ date_range: { field: 'added', ranges: [{ from: draw() }], ...random.pick([{}, how()]) } }),
      post('_doc/dated?refresh', { added: draw() }),
      post('_search', {
        query: { ids: { values: ['dated', '1'] } },
        fields: [{ field: 'added', format: vary(FORMATS) }],
      }),
      { method: 'GET', path: `/${name}/_count` },
    ]
  },
)

export const fuzzPatterns = language(
  [
    ...VOCABULARY.texts('pattern', 'include', 'exclude'),
    ...words(
      'lap.* l[a-z]+p (gift|new)+ ~(a.*)&.{3,5} <1-100> "a"@#? [^a-c]*\\d (a*)*b *a?t* (.*a){3}.* \\p{L}+(?i)\\b (?<x>a)\\k<x>',
    ),
  ],
  words('( ) [ ] [^ { } {2} {1,9} {99} | & ~ * + ? . .* @ # < > - " \\ ^ $ (? (?: (?= \\p{ \\Q \\E \\x \\u && $1'),
  (draw, random) => {
    const field = random.pick(['title', 'tags', 'title.keyword'])
    const type = random.pick(['regexp', 'regexp', 'wildcard', 'prefix'])
    const text = 'A fast gaming laptop, aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa 15 é茶🍵'
    return [
      search({ [type]: { [field]: { value: draw(), case_insensitive: random.chance(0.3) } } }),
      search({ fuzzy: { [field]: draw() } }),
      aggregate({ terms: { field: 'title.keyword', [random.pick(['include', 'exclude'])]: draw() } }),
      post('_analyze', { text, tokenizer: { type: 'pattern', pattern: draw(), group: random.between(-1, 1) } }),
      post('_analyze', {
        text,
        tokenizer: 'keyword',
        char_filter: [{ type: 'pattern_replace', pattern: draw(), replacement: random.pick(['', '$1', draw()]) }],
      }),
      post('_search', { size: 1, script_fields: { it: { script: `'${text}' =~ /${draw()}/` } } }),
      post('_search', { size: 1, _source: draw(), fields: [draw()] }),
    ]
  },
)
