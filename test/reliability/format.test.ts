import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { FIELD_TYPES } from '../../src/engine/mapping/types/registry.js'
import { FORMAT_VERSION } from '../../src/engine/store/file-header.js'
import { openEngine, temporaryFolder } from '../support/api.js'
import { seeds } from '../support/random.js'

// scripts/generate-format-fixture.mjs writes a version's folder and answers.
const fixture = (version) => join(import.meta.dirname, `fixtures/format-${version}`)
const recorded = (version) =>
  readFileSync(`${fixture(version)}.jsonl`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

test.each(seeds(FORMAT_VERSION))(
  'a folder of format %i gives the answers that it gave, and takes writes',
  async (version) => {
    const folder = temporaryFolder()
    cpSync(fixture(version), folder, { recursive: true })
    // The first opening replays the log, and the second reads what the first committed.
    for (const isLast of [false, true]) {
      const { engine, call } = await openEngine({ folder })
      for (const { path, body, answer } of recorded(version)) {
        expect((await call(`GET ${path}`, body)).body, JSON.stringify(body ?? path)).toMatchObject(answer)
      }
      if (isLast) {
        await call('PUT /every/_doc/new', { text: 'newly written' })
        await call('POST /every/_forcemerge?max_num_segments=1')
        await call('POST /every/_refresh')
        expect((await call('GET /every/_count?q=text:(written+fox)')).body.count).toBe(52)
      }
      await engine.close()
    }
  },
)

test('the newest fixture has every field type, and each of its searches finds something', () => {
  const answers = recorded(FORMAT_VERSION)
  const { properties } = answers.find(({ path }) => path === '/every').answer.every.mappings
  expect(Object.values(properties).map(({ type }) => type)).toEqual(expect.arrayContaining([...FIELD_TYPES.keys()]))
  expect(answers.filter(({ body, answer }) => body?.query && !answer.hits.hits?.length)).toEqual([])
})
