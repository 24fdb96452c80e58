import { describe, expect, inject, test } from 'vitest'
import { compareSeed, PARTS, REQUESTS_PER_SEED } from './differential/run.js'
import { openSearchServer, realServer } from './differential/server.js'

const firstSeed = Number(process.env.DIFFERENTIAL_SEED ?? 1)
const seedCount = Math.ceil(Number(process.env.DIFFERENTIAL_REQUESTS ?? 2000) / REQUESTS_PER_SEED)
const SERVERS = { elasticsearch: realServer, opensearch: openSearchServer }

describe.each(Object.entries(PARTS))('%s', (_name, part) => {
  test.each(Array.from({ length: seedCount }, (_, place) => firstSeed + place))(
    `the engine answers as ${part.reference} does (seed %i)`,
    async (seed) => {
      const real = SERVERS[part.reference](inject(part.reference))
      expect((await compareSeed(seed, real, part)).join('\n\n')).toBe('')
    },
  )
})
