import { expect, test } from 'vitest'
import { openEngine } from '../../../../test/support/api.js'

async function searchNotes(request: object) {
  const { call } = await openEngine()
  const notes = { type: 'text', fields: { stop: { type: 'text', analyzer: 'stop' } } }
  await call('PUT /notes', { mappings: { properties: { body: { type: 'text' }, tags: { type: 'keyword' }, notes } } })
  await call('PUT /notes/_doc/1?refresh', {
    body: 'The quick brown fox jumps over the lazy dog. A fox naps <here>!  Dr. Fox wrote 3.5 pages.  then the old fox left.',
    notes: ['one fox', '', 'fox two. Fox three'],
    tags: ['a b', 'fox'],
  })
  return (await call('POST /notes/_search', request)).body
}

test.each([
  [
    'sentences that fit',
    { match: { body: 'fox' } },
    { body: { fragment_size: 45 } },
    [
      'The quick brown <em>fox</em> jumps over the lazy dog.',
      'A <em>fox</em> naps <here>!  Dr.',
      '<em>Fox</em> wrote 3.5 pages.  then the old <em>fox</em> left.',
    ],
  ],
  [
    'single sentences',
    { match: { body: 'fox' } },
    { body: { fragment_size: 0 } },
    [
      'The quick brown <em>fox</em> jumps over the lazy dog.',
      'A <em>fox</em> naps <here>!',
      '<em>Fox</em> wrote 3.5 pages.',
      'then the old <em>fox</em> left.',
    ],
  ],
  [
    'a sentence cut between words',
    { match: { body: 'jumps' } },
    { body: { fragment_size: 10 } },
    ['brown fox <em>jumps</em>'],
  ],
  [
    'the best passages',
    { match: { body: 'fox pages' } },
    { body: { fragment_size: 20, number_of_fragments: 2, order: 'score' } },
    ['<em>Fox</em> wrote 3.5 <em>pages</em>.', 'A <em>fox</em> naps <here>!'],
  ],
  [
    'a phrase with slop',
    { match_phrase: { body: { query: 'fox quick', slop: 3 } } },
    { body: { fragment_size: 30 } },
    ['The <em>quick brown fox</em> jumps over'],
  ],
  [
    'overlapping phrases',
    {
      bool: {
        should: [
          { match_phrase: { body: { query: 'quick brown' } } },
          { match_phrase: { body: { query: 'brown fox' } } },
        ],
      },
    },
    { body: { fragment_size: 30 } },
    ['The <em>quick brown fox</em> jumps over'],
  ],
  [
    'a phrase when fields need not match',
    { match_phrase: { body: { query: 'lazy dog' } } },
    { body: { require_field_match: false, fragment_size: 20 } },
    ['fox jumps over the <em>lazy</em>', '<em>dog</em>.'],
  ],
  [
    'a prefix',
    { prefix: { body: 'na' } },
    { body: { encoder: 'html', tags_schema: 'styled', fragment_size: 20 } },
    ['A fox <em class="hlt1">naps</em> &lt;here&gt;!'],
  ],
  [
    'single words',
    { match: { body: 'dog old' } },
    { body: { boundary_scanner: 'word' } },
    ['<em>dog</em>', '<em>old</em>'],
  ],
  [
    'only the start',
    { match: { body: 'fox' } },
    { body: { max_analyzed_offset: 16, fragment_size: 20 } },
    ['The quick brown <em>fox</em> jumps'],
  ],
  ['no match', { match_all: {} }, { body: { no_match_size: 12 } }, ['The quick brown']],
  [
    'another query',
    { match_all: {} },
    { body: { highlight_query: { match: { body: 'left' } }, fragment_size: 10 } },
    ['old fox <em>left</em>'],
  ],
  [
    'an array',
    { match: { notes: 'fox' } },
    { notes: {} },
    ['one <em>fox</em>', '<em>fox</em> two. <em>Fox</em> three'],
  ],
  [
    'matched fields',
    { match: { 'notes.stop': 'two' } },
    { notes: { matched_fields: ['notes.stop'] } },
    ['fox <em>two</em>. Fox three'],
  ],
  ['a keyword', { term: { tags: 'a b' } }, { tags: {} }, ['<em>a b</em>']],
  [
    'plain fragments',
    { match: { body: 'fox pages' } },
    { body: { type: 'plain', fragment_size: 30, number_of_fragments: 2 } },
    ['The quick brown <em>fox</em> jumps', ' <here>!  Dr. <em>Fox</em> wrote 3.5 <em>pages</em>'],
  ],
  [
    'a plain phrase',
    { match_phrase: { body: { query: 'lazy dog' } } },
    { body: { type: 'plain', fragment_size: 20 } },
    [' jumps over the <em>lazy</em>', ' <em>dog</em>. A fox naps'],
  ],
  ['plain with no match', { match_all: {} }, { body: { type: 'plain', no_match_size: 12 } }, ['The quick']],
])('highlights %s as Elasticsearch does', async (_name, query, fields, expected) => {
  const { hits } = await searchNotes({ query, highlight: { fields } })
  expect(Object.values(hits.hits[0].highlight)).toEqual([expected])
})

test.each([
  [{ type: 'fvh' }, '[fvh]'],
  [{ boundary_scanner: 'chars' }, 'chars'],
  [{ pre_tags: ['<b>'] }, 'post_tags'],
  [{ colour: 'red' }, '[colour]'],
])('refuses %j', async (options, named) => {
  const reply = await searchNotes({ highlight: { ...options, fields: { body: {} } } })
  expect(reply.status).toBe(400)
  expect(reply.error.root_cause[0].reason).toContain(named)
})
