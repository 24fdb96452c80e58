import { expect, test } from 'vitest'
import { field, ResponseError, UsageError } from '../../src/index.js'
import { type Backend, freshIndex, freshName, productFields, rows } from './backend.js'

export function documents(backend: Backend) {
  test('a document is put, read, updated and deleted', async () => {
    const shop = await freshIndex(backend, productFields)
    expect(await shop.get('a')).toBeUndefined()
    expect(await shop.put('a', rows[0])).toMatchObject({ _id: 'a', result: 'created' })
    expect(await shop.exists('a')).toBe(true)
    await shop.update('a', { price: 1 })
    expect(await shop.get('a')).toMatchObject({ _version: 2, _source: { ...rows[0], price: 1 } })
    expect([await shop.delete('a'), await shop.delete('a'), await shop.exists('a')]).toEqual([true, false, false])
    await expect(shop.update('a', { price: 1 })).rejects.toMatchObject({
      status: 404,
      type: 'document_missing_exception',
    })
    expect((await shop.update('a', { price: 1 }, { upsert: rows[1] })).result).toBe('created')
  })

  test('any id comes back as it was given, and an empty one is refused', async () => {
    const notes = await freshIndex(backend, { id: field.keyword() })
    for (const id of ['a/b', 'a%2Fb', 'a b+c', '?x=1#y', '_search', 'a,b', '*', '中文😀', '...']) {
      await notes.put(id, { id })
      expect(await notes.get(id)).toMatchObject({ _id: id, _source: { id } })
    }
    await expect(notes.delete('')).rejects.toThrow(UsageError)
    await expect(notes.get(undefined as never)).rejects.toThrow('The id is undefined')
  })

  test('a missing index is an error, and not a missing document', async () => {
    const error = await backend.client
      .index(freshName(backend))
      .get('a')
      .catch((caught) => caught)
    expect(error).toBeInstanceOf(ResponseError)
    expect(error).toMatchObject({ status: 404, type: 'index_not_found_exception' })
  })

  test('a stale write is refused', async () => {
    const shop = await freshIndex(backend, productFields)
    const { _seq_no: if_seq_no, _primary_term: if_primary_term } = await shop.put('a', rows[0])
    await shop.put('a', rows[1], { if_seq_no, if_primary_term })
    await expect(shop.put('a', rows[2], { if_seq_no, if_primary_term })).rejects.toMatchObject({ status: 409 })
    await expect(shop.put('a', rows[2], { op_type: 'create' })).rejects.toMatchObject({ status: 409 })
  })

  test('modify loses no change among rival writers', async () => {
    const counters = await freshIndex(backend, { count: field.integer() })
    await expect(counters.modify('a', (same) => same)).rejects.toMatchObject({ type: 'document_missing_exception' })
    const add = () => counters.modify('a', ({ count }) => ({ count: count + 1 }), { upsert: { count: 1 } })
    await Promise.all(Array.from({ length: 12 }, add))
    expect((await counters.get('a'))?._source.count).toBe(12)
  })

  test('64-bit integers stay exact', async () => {
    const serials = await freshIndex(backend, { serial: field.bigint(), huge: field.double() })
    const serial = 2n ** 63n - 2n
    await serials.bulk(
      [
        { serial, huge: 1e18 },
        { serial: 7, huge: 1 },
      ],
      { id: (row) => row.serial, refresh: true },
    )
    expect((await serials.get(7))?._source.serial).toBe(7n)
    const { hits } = await serials.search({ query: { term: { serial } }, sort: 'serial' })
    expect(hits.hits).toMatchObject([{ _source: { serial, huge: 1e18 }, sort: [serial] }])
    expect(await serials.count({ term: { serial: serial + 1n } })).toBe(0)
  })

  test('dates go in as Date objects, and NaN does not go in', async () => {
    const events = await freshIndex(backend, { at: field.date(), size: field.float().optional() })
    await events.put('a', { at: new Date(0) }, { refresh: true })
    expect(await events.count({ range: { at: { lt: new Date(1) } } })).toBe(1)
    await expect(events.put('b', { at: new Date(), size: Number.NaN })).rejects.toThrow('"size" is NaN')
  })
}
