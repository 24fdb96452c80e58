import type { DrawQuery } from './scenario.js'
import type { World } from './world.js'

function scoreFunction(world: World) {
  const { random } = world
  const curve = random.pick(['gauss', 'exp', 'linear'])
  const shape = world.some({ decay: [0.2, 0.9] })
  const several = world.some({ multi_value_mode: ['min', 'max', 'avg', 'sum'] })
  const modifier = world.some(
    { modifier: ['square', 'ln2p', 'sqrt', 'log1p', 'log2p', 'ln1p', 'none'], factor: [0.1] },
    0.5,
  )
  return random.pick([
    { weight: 2 },
    { field_value_factor: { field: world.random.pick(['stock', 'nowhere']), missing: 1, ...modifier } },
    { field_value_factor: { field: 'when', missing: 3, ...modifier } },
    {
      [curve]: { price: { origin: random.below(40), scale: 90, ...shape, ...world.some({ offset: [3] }) }, ...several },
    },
    {
      [curve]: {
        when: { origin: '2024-06-01', scale: '200d', ...shape, ...world.some({ offset: ['36h'] }) },
        ...several,
      },
    },
  ])
}

export const functionScore: DrawQuery = (world, inner) => {
  const { random } = world
  const listed = () => ({
    ...scoreFunction(world),
    ...world.some({ weight: [0.5, 3], filter: [{ term: { ok: true } }, { match: { title: world.word() } }] }, 0.6),
  })
  return {
    ...world.some({ query: inner }, 0.8),
    ...(random.chance(0.4) ? scoreFunction(world) : { functions: random.list(random.below(4), listed) }),
    ...world.some(
      {
        score_mode: ['multiply', 'sum', 'avg', 'first', 'max', 'min'],
        boost_mode: ['multiply', 'replace', 'sum', 'avg', 'max', 'min'],
      },
      0.5,
    ),
    ...world.some({ max_boost: [1.5], min_score: [0.777], boost: [2] }, 0.2),
  }
}

export const moreLikeThis: DrawQuery = (world) => ({
  fields: world.random.pick([['title'], ['body'], ['title', 'body'], ['label', 'title']]),
  like: world.random.list(world.random.between(1, 2), () =>
    world.random.pick([
      world.text(3, 25),
      world.text(3, 25),
      { _id: world.id() },
      { _index: world.olderIndex, _id: '3' },
      { doc: { title: world.text(2, 5), body: world.text(3, 25) } },
    ]),
  ),
  min_term_freq: world.random.pick([1, 1, 2]),
  min_doc_freq: world.random.pick([1, 3]),
  ...world.some(
    {
      max_query_terms: [3],
      include: [true],
      boost_terms: [1],
      minimum_should_match: [1, '60%'],
      min_word_length: [4],
      max_word_length: [5],
      max_doc_freq: [20],
      analyzer: ['whitespace'],
      stop_words: [['the']],
      unlike: () => world.text(1, 3),
    },
    0.2,
  ),
})

export function rescore(world: World) {
  const query = {
    rescore_query: { match: { body: world.text(1, 3) } },
    ...world.some(
      { query_weight: [0.5, 2], rescore_query_weight: [3], score_mode: ['multiply', 'avg', 'max', 'min'] },
      0.4,
    ),
  }
  const first = { query, ...world.some({ window_size: [2, 30] }, 0.7) }
  const second = { window_size: 4, query: { rescore_query: { match_phrase: { title: world.word() } } } }
  return { rescore: world.random.chance(0.2) ? [first, second] : first }
}

/** `group` is the one field that never has several values. */
export function collapse(world: World) {
  const innerHits = {
    name: 'members',
    _source: false,
    ...world.some({ size: [1, 5], sort: [[{ price: 'desc' }]] }, 0.5),
    ...world.some({ from: [1], _source: [['title']], fields: [['label']], version: [true] }, 0.15),
  }
  return { collapse: { field: 'group', ...world.some({ inner_hits: [innerHits] }, 0.4) } }
}
