import { drawQuery } from './queries.js'
import type { World } from './world.js'

const FIELDS = ['title', 'body', 'body', 'notes.text', 'label', 'notes.*', 'heading', 'folded', 'summary', 'title.raw']

function drawOptions(world: World) {
  return {
    ...world.some(
      {
        type: ['unified', 'plain', 'plain'],
        fragment_size: [0, 1, 20, 60],
        number_of_fragments: [0, 1, 3],
        no_match_size: [3, 15],
        order: ['score', 'none'],
        require_field_match: [false, false, true],
      },
      0.15,
    ),
    ...world.some(
      {
        boundary_scanner: ['word', 'sentence'],
        fragmenter: ['simple', 'span'],
        max_analyzed_offset: [-1, 30],
        highlight_query: () => drawQuery(world),
      },
      0.04,
    ),
    ...(world.random.chance(0.1) ? { pre_tags: ['[', '{'], post_tags: [']', '}'] } : {}),
  }
}

export function highlight(world: World) {
  const { random } = world
  // Which of a field and its alias lends the other its options depends, under `*`, on the order of a hash table.
  const names = random.chance(0.15) ? ['*', 'body', 'label'] : FIELDS
  const drawField = () => ({
    [random.pick(names)]: { ...drawOptions(world), ...world.some({ matched_fields: [['title', 'body']] }, 0.03) },
  })
  const fields = random.list(random.between(1, 3), drawField)
  return {
    highlight: {
      fields: random.chance(0.1) ? fields : Object.assign({}, ...fields),
      ...drawOptions(world),
      ...world.some({ encoder: ['html', 'default'], tags_schema: ['styled'] }, 0.08),
    },
  }
}
