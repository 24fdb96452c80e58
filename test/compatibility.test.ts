import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { ANALYZERS, CHAR_FILTERS, TOKEN_FILTERS, TOKENIZERS } from '../src/engine/analysis/catalogue.js'
import { STEMMERS } from '../src/engine/analysis/stemmers/registry.js'
import { FIELD_TYPES } from '../src/engine/mapping/types/registry.js'
import { BUCKET_PARSERS, METRIC_PARSERS, PIPELINE_PARSERS } from '../src/engine/search/aggregation/registry.js'
import { SCORE_FUNCTIONS } from '../src/engine/search/query/functions/registry.js'
import { QUERY_PARSERS } from '../src/engine/search/query/registry.js'
import { RETRIEVERS } from '../src/engine/search/retrieval/retriever.js'
import { SUGGESTERS } from '../src/engine/search/suggest/suggestions.js'

const page = readFileSync(new URL('../docs/compatibility.md', import.meta.url), 'utf8')

const REGISTRIES = {
  'Field types': FIELD_TYPES,
  Analyzers: ANALYZERS,
  Tokenizers: TOKENIZERS,
  'Token filters': TOKEN_FILTERS,
  'Character filters': CHAR_FILTERS,
  Stemmers: STEMMERS,
  Queries: QUERY_PARSERS,
  'Score functions': SCORE_FUNCTIONS,
  Retrievers: RETRIEVERS,
  Suggesters: SUGGESTERS,
  'Bucket aggregations': BUCKET_PARSERS,
  'Metric aggregations': METRIC_PARSERS,
  'Pipeline aggregations': PIPELINE_PARSERS,
}

test.each(Object.entries(REGISTRIES))('the compatibility page lists what the engine has: %s', (title, registry) => {
  const item = new RegExp(`^- \\*\\*${title}:\\*\\*([^.]*)\\.`, 'm').exec(page)?.[1] ?? ''
  expect([...item.matchAll(/`(\w+)`/g)].map(([, name]) => name).sort()).toEqual([...registry.keys()].sort())
})
