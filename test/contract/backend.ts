import { onTestFinished } from 'vitest'
import { type Client, defineIndex, field } from '../../src/index.js'

/** What the contract runs on. The client is there once the suite's `beforeAll` has run. */
export interface Backend {
  readonly client: Client
}

export const productFields = {
  title: field.text(),
  category: field.keyword(),
  tags: field.keyword().array(),
  price: field.float(),
}

export const rows = [
  { title: 'Thin laptop', category: 'computers', tags: ['light'], price: 900 },
  { title: 'Gaming laptop', category: 'computers', tags: ['fast', 'heavy'], price: 1500 },
  { title: 'Laptop sleeve', category: 'bags', tags: [], price: 25 },
  { title: 'Wireless mouse', category: 'mice', tags: ['light'], price: 20 },
]

/** A name that no other run has. The indices that start with it are deleted after the test. */
export function freshName({ client }: Backend) {
  const name = `limber-contract-${crypto.randomUUID()}`
  onTestFinished(async () => {
    for (const index of Object.keys(await client.api.indices.get({ index: `${name}*` })))
      await client.api.indices.delete({ index })
  })
  return name
}

export async function freshIndex<Fields extends Parameters<typeof defineIndex>[1]>(backend: Backend, fields: Fields) {
  const index = backend.client.index(defineIndex(freshName(backend), fields))
  await index.ensure()
  return index
}

export async function freshShop(backend: Backend) {
  const shop = await freshIndex(backend, productFields)
  await shop.bulk(rows, { id: (row) => row.title, refresh: true })
  return shop
}

export const oslo = { lat: 59.9, lon: 10.75 }
const bergen = { lat: 60.4, lon: 5.3 }

export async function freshPosts(backend: Backend) {
  const posts = await freshIndex(backend, {
    title: field.text(),
    votes: field
      .nested({
        by: field.keyword(),
        serial: field.bigint(),
        from: field.geoPoint(),
        replies: field.nested({ serial: field.bigint() }).array(),
      })
      .array(),
  })
  await posts.put('a', { title: 'First', votes: [{ by: 'ann', serial: 1, from: bergen, replies: [{ serial: 2 }] }] })
  await posts.put('b', { title: 'Second', votes: [{ by: 'bo', serial: 3, from: oslo, replies: [] }] })
  await posts.refresh()
  return posts
}
