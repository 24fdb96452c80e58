import { Client as Official8 } from 'elasticsearch-8'
import { Client as Official9 } from 'elasticsearch-9'
import { afterAll, inject } from 'vitest'
import { overOfficial } from '../../src/client/official/over-official.js'
import { connect as connectByFetch } from '../../src/client/web.js'
import { connect } from '../../src/index.js'
import { contract } from '../contract/contract.js'
import { fullSearch } from '../contract/full-search.js'
import {
  inferredAggregations,
  inferredGeoBounds,
  inferredModuleAggregations,
} from '../contract/inferred-aggregations.js'
import { inferredElasticHits, inferredHits, inferredModuleHits } from '../contract/inferred-hits.js'
import { migrating } from '../contract/migrating.js'
import { releasing, scanning } from '../contract/scanning.js'
import { vectors } from '../contract/vectors.js'

const node = inject('elasticsearch')
const officials = { 8: new Official8({ node }), 9: new Official9({ node, compression: true }) }
afterAll(() => Promise.all(Object.values(officials).map((official) => official.close())))

const onBoth = [fullSearch, scanning, releasing, migrating, inferredHits, inferredAggregations]
contract('Elasticsearch', () => connect(node), [...onBoth, vectors, inferredElasticHits, inferredGeoBounds])
contract('OpenSearch', () => connect(inject('opensearch')), [...onBoth, inferredModuleHits, inferredModuleAggregations])
contract('Elasticsearch by fetch, gzipped', () => connectByFetch(node, { compression: true }), [vectors])
for (const [version, official] of Object.entries(officials)) {
  contract(`Elasticsearch over the official client ${version}`, () => connect(overOfficial(official)), [
    scanning,
    releasing,
  ])
}
