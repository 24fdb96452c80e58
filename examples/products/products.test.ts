import { connect, defineIndex, field } from 'limber-search'
import { describe, expect, test } from 'vitest'
import { ensureVersioned } from './indices.js'
import { productsSuite } from './products.suite.js'

describe('products, on the embedded engine', () => productsSuite(() => ({})))

test('a changed mapping is rebuilt as the next version, behind the same alias', async () => {
  const client = await connect('memory:')
  const before = defineIndex('things', { name: field.keyword() })
  const after = defineIndex('things', { name: field.text() })
  const behindAlias = async () => Object.keys(await client.api.indices.getAlias({ name: 'things' }))

  await ensureVersioned(client, before)
  await client.index(before).put('a', { name: 'Two words' })
  await ensureVersioned(client, before)
  expect(await behindAlias()).toEqual(['things_v1'])

  await ensureVersioned(client, after)
  expect(await behindAlias()).toEqual(['things_v2'])
  expect(await client.index(after).count({ match: { name: 'words' } })).toBe(1)
  await client.close()
})
