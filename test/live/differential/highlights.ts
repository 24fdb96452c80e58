import { stringifyJson } from '../../../src/engine/json/stringify.js'
import { drawQuery } from './queries.js'
import type { World } from './world.js'

const FIELDS = ['title', 'body', 'body', 'notes.text', 'label', 'notes.*']

/** Queries that the engine is known to highlight differently. */
const DIFFERENT = [
  // Elasticsearch marks nothing for these.
  /more_like_this|min_score|"boost":0[,}]/,
  // It marks terms that a limit on expansions had dropped.
  /rewrite|max_expansions/,
  // It highlights by other rules once a nested or knn query is anywhere in the search.
  /"nested"|"knn"/,
  // It marks optional clauses that cannot change what matches, even where scores are not wanted.
  /^(?=.*"should")(?=.*(match_all|function_score|constant_score|"filter"))/,
  // It joins the spans of a sloppy phrase otherwise, and leaves out other terms where a query string has a negation.
  /slop|query_string.*(-|NOT|!|~)/,
  // It marks the empty keyword and patterns on one that is not indexed, and breaks sentences elsewhere before an emoji.
  /:""|"\*+"|notes\.tag|🍵/u,
]

/** The same, under the plain highlighter, which Elasticsearch also fails on for some fuzzy words. */
const DIFFERENT_WHEN_PLAIN = /fuzz|phrase_prefix/

/** The same, where a field is highlighted by what the query looks for in other fields. */
const DIFFERENT_ACROSS_FIELDS = /fuzz|~|range|extras|host|phrase|query_string/

function drawHighlightedQuery(world: World) {
  const query = drawQuery(world)
  return DIFFERENT.some((pattern) => pattern.test(stringifyJson(query))) ? drawHighlightedQuery(world) : query
}

/** It replaces the search's query, and drops its `knn`. */
export function highlight(world: World) {
  const { random } = world
  const query = drawHighlightedQuery(world)
  const text = stringifyJson(query)
  const options = () =>
    world.some(
      {
        type: DIFFERENT_WHEN_PLAIN.test(text) ? ['unified'] : ['unified', 'plain'],
        fragment_size: [1, 20, 60],
        number_of_fragments: [0, 1, 3],
        no_match_size: [15],
        order: ['score'],
        require_field_match: [DIFFERENT_ACROSS_FIELDS.test(text)],
      },
      0.15,
    )
  const fields = Object.fromEntries(random.list(random.between(1, 3), () => [random.pick(FIELDS), options()]))
  return {
    query,
    knn: undefined,
    highlight: {
      fields,
      ...options(),
      ...(random.chance(0.15) ? { pre_tags: ['['], post_tags: [']'] } : {}),
      ...world.some({ encoder: ['html'] }, 0.1),
    },
  }
}
