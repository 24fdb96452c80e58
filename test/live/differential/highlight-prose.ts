import { drawAnalysis } from './analyzers.js'
import { highlightOptions } from './highlights.js'
import type { Scenario } from './scenario.js'
import type { World } from './world.js'

// Highlighting of texts with sentences, punctuation, markup and Chinese, and under analyzers that stack tokens.

const CHINESE = [
  '中华人民共和国',
  '北京大学',
  '的',
  '学生',
  '首都',
  '是',
  '北京',
  '大学生活',
  '明月',
  'USB接口',
  '3.5英寸',
]
const STOPS = ['. ', '. ', '! ', '? ', '.\n', '。', '！', '... ', '." ', '.) ']
const JOINTS = [
  ...Array(14).fill(' '),
  ', ',
  ', ',
  '; ',
  ' - ',
  ' (',
  ') ',
  ' "',
  '" ',
  ' <b>',
  '</b> ',
  ' & ',
  '/',
  '\n',
  ': ',
]

function sentence(world: World): string {
  const { random } = world
  const length = random.between(1, 14)
  if (random.chance(0.3))
    return (
      random.list(length, () => random.pick(CHINESE) + random.pick(['', '', '', '，'])).join('') + random.pick(STOPS)
    )
  const text = random.list(length, (place) => (place > 0 ? random.pick(JOINTS) : '') + world.anyWord()).join('')
  return (random.chance(0.8) ? text.replace(/^./u, (first) => first.toUpperCase()) : text) + random.pick(STOPS)
}

const prose = (world: World) =>
  world.random
    .list(world.random.between(1, 6), () => sentence(world))
    .join('')
    .trim()

/** Some words in a row, out of one of the texts. */
function excerpt({ random }: World, texts: string[]): string {
  const words = random.pick(texts).match(/\p{sc=Han}|(?:(?!\p{sc=Han})[\p{L}\d'])+ ?/gu) ?? ['red']
  const first = random.below(words.length)
  return words
    .slice(first, first + random.between(1, 4))
    .join('')
    .trim()
}

function drawQuery(world: World, field: string, words: string, types: string[]) {
  const type = world.random.pick(types)
  const options = { match: { operator: ['and'] }, match_phrase: { slop: [1, 3] } }[type]
  const query = options ? words : words.replace(/(?<=[a-z]{2})[a-z]$/, '')
  return { [type]: { [field]: { query, ...world.some(options ?? {}) } } }
}

interface Setting {
  analysis: object
  /** By field: its mapping, and the queries to draw for it. */
  fields: Record<string, [mapping: object, queries: string[]]>
  mostValues: number
  options(): object
}

function scenario(world: World, { analysis, fields, mostValues, options }: Setting): Scenario {
  const { random } = world
  const index = `${world.index}-prose`
  const each = (make: (mapping: object) => unknown) =>
    Object.fromEntries(Object.entries(fields).map(([name, [mapping]]) => [name, make(mapping)]))
  const properties = { id: { type: 'integer' }, ...each((mapping) => ({ type: 'text', ...mapping })) }
  const values = random.list(12, () => random.list(random.between(1, mostValues), () => prose(world)))
  const lines = values.flatMap((value, id) => [{ index: { _id: String(id) } }, { id, ...each(() => value) }])
  return {
    setUp: [
      {
        method: 'PUT',
        path: `/${index}`,
        body: { settings: { analysis, number_of_replicas: 0 }, mappings: { properties } },
      },
      { method: 'POST', path: `/${index}/_bulk?refresh=true`, lines },
    ],
    draw() {
      const [field, [, types]] = random.pick(Object.entries(fields))
      const clause = () => drawQuery(world, field, excerpt(world, values.flat()), types)
      const query = random.chance(0.8) ? clause() : { bool: { should: [clause(), clause()] } }
      const highlight = {
        fields: { [field]: {} },
        ...highlightOptions(world),
        ...world.some({ encoder: ['html'] }),
        ...options(),
      }
      // The `span` fragmenter carries its place in a phrase over into the next text, so a fragment varies with what came before.
      const isAlone = highlight.type === 'plain' && JSON.stringify(query).includes('phrase')
      const alone = {
        post_filter: { ids: { values: values.flatMap((value, id) => (value.length === 1 ? id : [])) } },
        size: 1,
      }
      const body = { _source: false, sort: ['id'], query, highlight, ...(isAlone ? alone : {}) }
      return { method: 'POST', path: `/${index}/_search`, body }
    },
    mappings: { ...properties, drawn: analysis },
  }
}

const WHOLE_WORDS = ['match', 'match_phrase']
const WITH_PREFIXES = [...WHOLE_WORDS, ...WHOLE_WORDS, 'match_bool_prefix', 'match_phrase_prefix']

export function highlightedProse(world: World): Scenario {
  const searched = world.random.pick(['pairs', 'standard'])
  return scenario(world, {
    analysis: { analyzer: { pairs: { tokenizer: 'standard', filter: ['lowercase', 'shingle'] } } },
    fields: {
      words: [world.some({ index_options: ['offsets'], term_vector: ['with_positions_offsets'] }), WITH_PREFIXES],
      stopped: [{ analyzer: 'stop' }, WITH_PREFIXES],
      // Where a word and its shingle both fit a prefix or a phrase, a heap that leaves ties unordered picks the one to mark.
      pairs: [{ analyzer: 'pairs', search_analyzer: searched }, searched === 'pairs' ? ['match'] : WHOLE_WORDS],
    },
    mostValues: 2,
    options: () => ({}),
  })
}

/**
 * For OpenSearch, which has the analyzers. It marks words one by one, as Elasticsearch does only when fields need not
 * match, and has older rules for passages, their order, several values, `no_match_size` and the prefix of a phrase.
 */
export function highlightedAnalysis(world: World): Scenario {
  const queries = [...WHOLE_WORDS, 'match_bool_prefix']
  return scenario(world, {
    analysis: drawAnalysis(world),
    fields: {
      pairs: [{ analyzer: 'cjk' }, queries],
      stock: [{ analyzer: 'stock' }, queries],
      drawn: [{ analyzer: 'drawn' }, queries],
      synonyms: [{ analyzer: 'plain', search_analyzer: 'synonyms' }, WHOLE_WORDS],
    },
    mostValues: 1,
    options: () => ({
      require_field_match: false,
      no_match_size: 0,
      order: 'score',
      ...world.random.pick([{ type: 'plain' }, { type: 'unified', number_of_fragments: 0 }]),
    }),
  })
}
