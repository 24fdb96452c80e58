import { expect, inject, test } from 'vitest'
import { compareSeed, REQUESTS_PER_SEED } from './differential/run.js'
import { realServer } from './differential/server.js'

const firstSeed = Number(process.env.DIFFERENTIAL_SEED ?? 1)
const seedCount = Math.ceil(Number(process.env.DIFFERENTIAL_REQUESTS ?? 2000) / REQUESTS_PER_SEED)

test.each(Array.from({ length: seedCount }, (_, place) => firstSeed + place))(
  'the engine answers as Elasticsearch does (seed %i)',
  async (seed) => {
    expect((await compareSeed(seed, realServer(inject('elasticsearch')))).join('\n\n')).toBe('')
  },
)
