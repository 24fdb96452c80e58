import type { Scenario } from './scenario.js'
import type { World } from './world.js'

// The term and completion suggesters, on two indices of their own.

function drawMappings(world: World) {
  const completion = world.some({
    analyzer: ['standard', 'stop', 'keyword', 'whitespace'],
    preserve_separators: [false],
    preserve_position_increments: [false],
    max_input_length: [6],
  })
  return {
    words: { type: 'text', ...world.some({ analyzer: ['simple', 'whitespace'] }) },
    word: { type: 'keyword' },
    hint: { type: 'completion', ...completion },
    name: { type: 'text', fields: { hint: { type: 'completion' } } },
  }
}

function misspelt({ random }: World, word: string): string {
  const letters = [...word]
  const place = random.below(letters.length)
  const swapped = letters.toSpliced(place, 2, ...letters.slice(place, place + 2).reverse())
  return random
    .pick([letters.with(place, 't'), letters.toSpliced(place, 1), letters.toSpliced(place, 0, 'e'), swapped])
    .join('')
}

/** Of equal weights for one input, Lucene keeps those that a heap happens to list first, unless all the weights are equal. */
function document(world: World, nextWeight: (() => number) | undefined) {
  const { random } = world
  const input = () => world.text(1, 3)
  const weighted = () => ({
    input: random.chance(0.7) ? input() : unlike(random.list(2, input)),
    weight: nextWeight && random.pick([Number, String])(nextWeight()),
  })
  const word = () => (random.chance(0.3) ? misspelt(world, world.anyWord()) : world.anyWord())
  return {
    words: random.list(random.between(1, 6), word).join(' '),
    word: word(),
    name: input(),
    hint: random.pick([
      weighted,
      weighted,
      () => random.list(2, weighted),
      ...(nextWeight ? [] : [input, () => random.list(2, input)]),
    ])(),
  }
}

/** Inputs that share a weight and are read alike would tie in that heap too. */
function unlike([first, second]: string[]): string[] {
  const start = (input) => input.slice(0, 1).toLowerCase()
  return start(first) === start(second) ? [first] : [first, second]
}

function termSuggestion(world: World) {
  const { random } = world
  const field = random.pick(['words', 'words', 'word'])
  const words = random.list(field === 'word' ? 1 : random.between(1, 3), () => world.anyWord())
  const options = world.some(
    {
      suggest_mode: ['missing', 'popular', 'always'],
      sort: ['score', 'frequency'],
      size: [1, 9],
      shard_size: [2, 20],
      analyzer: ['standard', 'stop'],
      prefix_length: [0, 2],
      min_word_length: [1, 5],
      max_edits: [1, 2],
      max_inspections: [1, 9],
      max_term_freq: [0.5, 0.9, 3],
      min_doc_freq: [0.05, 2],
      accuracy: [0.2, 0.75],
      string_distance: ['internal', 'damerau_levenshtein', 'levenshtein', 'jaro_winkler', 'ngram'],
    },
    0.2,
  )
  return {
    text: words.map((word) => (random.chance(0.7) ? misspelt(world, word) : word)).join(' '),
    term: { field, ...options },
  }
}

function completionSuggestion(world: World) {
  const { random } = world
  const typed = [...world.text(1, 2)].slice(0, random.between(1, 8)).join('')
  const completion = {
    field: random.pick(['hint', 'hint', 'name.hint']),
    ...world.some({ size: [1, 3, 20], skip_duplicates: [true] }, 0.3),
    ...world.some({ shard_size: [2, 9], analyzer: ['keyword'] }, 0.08),
  }
  if (random.chance(0.1))
    return { regex: random.pick(['l[ia]', 'r.n', '(st|b)[a-e]+', '.*ight', 'ca[f-h]']), completion }
  if (random.chance(0.6))
    return { [random.pick(['prefix', 'prefix', 'text'])]: random.chance(0.2) ? typed.toUpperCase() : typed, completion }
  const fuzzy = world.some({
    fuzziness: [0, 1, 2, 'AUTO'],
    prefix_length: [0, 2],
    min_length: [1, 5],
    transpositions: [false],
    unicode_aware: [true],
  })
  return { prefix: misspelt(world, typed), completion: { ...completion, fuzzy } }
}

export function suggestions(world: World): Scenario {
  const { random } = world
  const [first, second] = [`${world.index}-words`, `${world.index}-more`]
  const properties = drawMappings(world)
  const body = { settings: { number_of_replicas: 0, refresh_interval: -1 }, mappings: { properties } }
  let weight = 0
  const nextWeight = random.chance(0.7) ? () => (weight++ * 389) % 1009 : undefined
  const load = (index: string, from: number, count: number) => ({
    method: 'POST',
    path: `/${index}/_bulk?refresh=true`,
    lines: random
      .list(count, (place) => [{ index: { _id: String(from + place) } }, document(world, nextWeight)])
      .flat(),
  })
  return {
    setUp: [
      ...[first, second].map((index) => ({ method: 'PUT', path: `/${index}`, body })),
      ...random.list(random.between(1, 2), (batch) => load(first, batch * 1000, random.pick([8, 60, 200]))),
      load(second, 5000, 20),
    ],
    draw: () => ({
      method: 'POST',
      path: `/${random.chance(0.8) ? first : `${first},${second}`}/_search?typed_keys=${random.chance(0.2)}`,
      body: {
        _source: random.pick([false, false, ['word']]),
        ...world.some({ fields: [['word']], version: [true], size: [0] }, 0.1),
        suggest: Object.fromEntries(
          random.list(random.between(1, 2), (place) => [
            `guess${place}`,
            random.pick([termSuggestion, completionSuggestion])(world),
          ]),
        ),
      },
    }),
    mappings: properties,
  }
}
