import { expectTypeOf, test } from 'vitest'
import { type Client, defineIndex, field, type Sync, type SyncComparison, sync, verifySync } from '../../src/index.js'

declare const client: Client
const url = 'postgres://app@localhost/shop'
const books = defineIndex('books', { title: field.text(), pages: field.integer() })

type Book = {
  name: string
  pages: number
  draft: boolean
}

test('a transform takes the row that it declares, and must give a document of the index', async () => {
  const transform = (row: Book) => (row.draft ? null : { title: row.name, pages: row.pages })
  expectTypeOf(await sync(client, url, { table: 'books', index: books, transform })).toEqualTypeOf<Sync>()
  await sync(client, url, { table: 'books', index: books, transform: async (row: Book) => transform(row) })
  await sync(client, url, { table: 'books', transform: (row) => ({ anything: row.name }) })
  // @ts-expect-error pages is a number.
  await sync(client, url, { table: 'books', index: books, transform: (row: Book) => ({ title: row.name, pages: '1' }) })
  // @ts-expect-error The title is missing.
  await sync(client, url, { table: 'books', index: books, transform: (row: Book) => ({ pages: row.pages }) })
})

test('there is one table or several', async () => {
  const transform = (row: Book) => ({ title: row.name, pages: row.pages })
  await sync(client, url, { tables: ['authors', { table: 'books', index: books, transform }] })
  await sync(client, url, { tables: [{ table: 'books', transform: (row) => ({ title: String(row.name) }) }] })
  expectTypeOf(await verifySync(client, url, { table: 'books', repair: true })).toEqualTypeOf<SyncComparison[]>()
  // @ts-expect-error Not both.
  await sync(client, url, { table: 'books', tables: ['authors'] })
  // @ts-expect-error Nor neither.
  await sync(client, url, { index: books })
})
