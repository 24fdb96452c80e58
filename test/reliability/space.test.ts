import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openEngine, temporaryFolder } from '../support/api.js'
import { Random } from '../support/random.js'

const COUNT = 1000

function bytesIn(folder, ending = '') {
  const paths = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(ending))
  return paths.reduce((sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0), 0)
}

test('updates and deletes give their space back with no forced merge, and the log is trimmed', async () => {
  const folder = temporaryFolder()
  const { call } = await openEngine({ folder })
  const random = new Random(1)
  const noise = () => Buffer.from(random.list(750, () => random.below(256))).toString('base64')
  const write = async (ids, linesOf) => {
    await call('POST /notes/_bulk?refresh', ids.flatMap(linesOf))
    await call('POST /notes/_flush')
  }
  const put = (_id) => [{ index: { _id } }, { noise: noise() }]
  const everyId = random.list(COUNT, String)
  await call('PUT /notes', { mappings: { dynamic: false } })
  await write(everyId, put)
  const once = bytesIn(folder)

  for (let round = 0; round < 10; round++)
    await write(
      everyId.filter(() => random.chance(0.5)),
      put,
    )
  const afterCommit = () => call('POST /notes/_flush').then(() => bytesIn(folder))
  await expect.poll(afterCommit, { timeout: 20_000 }).toBeLessThan(2 * once)
  expect(bytesIn(folder, '.log')).toBeLessThan(100)

  await write(everyId, (_id) => [{ delete: { _id } }])
  await expect.poll(afterCommit, { timeout: 20_000 }).toBeLessThan(once / 20)
})
