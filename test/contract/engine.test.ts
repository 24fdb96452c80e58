import { afterAll, beforeAll } from 'vitest'
import { connect } from '../../src/index.js'
import { scratchFolder, startServe } from '../support/command.js'
import { contract } from './contract.js'
import { fullSearch } from './full-search.js'
import { inferredAggregations, inferredGeoBounds, inferredModuleAggregations } from './inferred-aggregations.js'
import { inferredOnEngine } from './inferred-engine.js'
import { inferredElasticHits, inferredHits, inferredModuleHits } from './inferred-hits.js'
import { migrating } from './migrating.js'
import { releasing, scanning } from './scanning.js'
import { vectors } from './vectors.js'

const parts = [fullSearch, vectors, scanning, releasing, migrating]
const inferred = [
  inferredHits,
  inferredElasticHits,
  inferredModuleHits,
  inferredAggregations,
  inferredModuleAggregations,
  inferredGeoBounds,
  inferredOnEngine,
]
const folder = scratchFolder()
let server: Awaited<ReturnType<typeof startServe>>

beforeAll(async () => {
  server = await startServe(['--at', 'served'], folder)
})
afterAll(() => server.stop())

contract('in memory', () => connect('memory:'), [...parts, ...inferred])
contract('in a folder', () => connect(`${folder}/embedded`), parts)
contract('over limber serve', () => connect(server.url), parts)
