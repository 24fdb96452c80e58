import { expect, test } from 'vitest'
import { Random, seeds } from '../../../test/support/random.js'
import { IdKey } from './document-table.js'
import { IdTable } from './id-table.js'

const append = (table, id) => table.append(Buffer.from(id), 0, Buffer.byteLength(id))

test.each(seeds(4))('it finds the last document of an id as a map does, seed %i', (seed) => {
  const random = new Random(seed)
  const table = new IdTable()
  const docs = new Map()
  for (let count = 0; count < 3000; count++) {
    const id =
      count < 500 * seed || random.below(2) ? String(count) : random.pick(['', 'é', 'z']) + random.below(count + 1)
    expect(table.find(new IdKey().set(id))).toBe(docs.get(id) ?? -1)
    docs.set(id, append(table, id))
  }
  const reopened = new IdTable(table.ids)
  for (const [id, doc] of docs) expect(reopened.find(new IdKey().set(id))).toBe(doc)
})

test('ids that rise are never searched for', () => {
  const table = new IdTable()
  for (let id = 0; id < 200; id++) {
    table.find(new IdKey().set(String(id)))
    append(table, String(id))
  }
  expect(table.wasSearched).toBe(false)
  expect(table.find(new IdKey().set('99'))).toBe(99)
  expect(table.wasSearched).toBe(true)
})
