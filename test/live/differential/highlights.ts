import type { World } from './world.js'

const FIELDS = ['title', 'body', 'body', 'notes.text', 'label', 'notes.*', 'heading', 'folded', 'summary', 'title.raw']

export function highlightOptions(world: World) {
  const common = {
    type: ['unified', 'plain', 'plain'],
    fragment_size: [0, 1, 20, 60],
    number_of_fragments: [0, 1, 3],
    no_match_size: [3, 15],
    order: ['score', 'none'],
    require_field_match: [false, false, true],
  }
  return {
    ...world.some(common, 0.15),
    ...world.some({ boundary_scanner: ['word', 'sentence'], fragmenter: ['simple', 'span'] }, 0.05),
    ...(world.random.chance(0.1) ? { pre_tags: ['[', '{'], post_tags: [']', '}'] } : {}),
  }
}

const has = (drawn: object, ...parts: RegExp[]) => parts.every((part) => part.test(JSON.stringify(drawn)))

export function highlight(world: World) {
  const { random } = world
  const options = () => ({
    ...highlightOptions(world),
    // That of `span` varies with the hits before. It is drawn on single hits in highlight-prose.ts.
    fragmenter: 'simple',
    ...world.some({ max_analyzed_offset: [-1, 30], highlight_query: () => ownQuery(world) }, 0.04),
  })
  // Which of a field and its alias lends the other its options depends, under `*`, on the order of a hash table.
  const names = random.chance(0.15) ? ['*', 'body', 'label'] : FIELDS
  const fields = random.list(random.between(1, 3), () => ({
    [random.pick(names)]: { ...options(), ...world.some({ matched_fields: [['title', 'body']] }, 0.03) },
  }))
  const drawn = {
    fields: random.chance(0.1) ? fields : Object.assign({}, ...fields),
    ...options(),
    ...world.some({ encoder: ['html', 'default'], tags_schema: ['styled'] }, 0.08),
  }
  // The plain highlighter gives a word the boost of the field that a hash table lists last, so no fragments may compete.
  if (has(drawn, /"plain"/, /"require_field_match":false/)) {
    for (const options of [drawn, ...fields.flatMap(Object.values)])
      Object.assign(options, { number_of_fragments: 999, order: 'none' })
  }
  return dumpsBytes(world, drawn) ? highlight(world) : { highlight: drawn }
}

/** It is never faulty: were the search's own query faulty too, either could be the one reported. */
function ownQuery(world: World) {
  const words = () => ({ match: { [world.random.pick(['title', 'body'])]: world.text(1, 3) } })
  return world.random.pick([
    words(),
    { match_phrase: { body: { query: world.text(2, 2), slop: 2 } } },
    { bool: { must: [words(), { exists: { field: 'label' } }], should: words(), ...world.some({ must_not: words }) } },
  ])
}

/** Where a stored keyword has no match, Elasticsearch's plain highlighter shows a dump of its bytes, as `[72 65 64]`. */
function dumpsBytes({ fields }: World, drawn: object): boolean {
  const isStored = fields.some(({ kind, mapping }) => kind === 'keyword' && mapping.store)
  return isStored && has(drawn, /"plain"/, /no_match_size/, /"label"|"\*"/)
}
