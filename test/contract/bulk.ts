import { expect, test } from 'vitest'
import { BulkError, field } from '../../src/index.js'
import { type Backend, freshIndex } from './backend.js'

export function bulk(backend: Backend) {
  const numbers = () => freshIndex(backend, { value: field.integer() })

  test('bulk takes an async source, and its statistics add up', async () => {
    const index = await numbers()
    async function* source() {
      for (let value = 0; value < 500; value++) yield { value }
    }
    const stats = await index.bulk(source(), { flushBytes: 4000, refresh: true })
    expect(stats).toMatchObject({ total: 500, succeeded: 500, failed: 0, pending: 0 })
    expect(stats.requests).toBeGreaterThan(4)
    expect(await index.count()).toBe(500)
  })

  test('bad items fail alone, grouped by cause, with their documents', async () => {
    const index = await numbers()
    const given = [{ value: 1 }, { value: 'many' }, { value: 'few' }, { value: Number.NaN }, null, { value: 2 }]
    const error = await index.bulk(given as never[], { refresh: true }).catch((caught) => caught)
    expect(error).toBeInstanceOf(BulkError)
    expect(error.stats).toMatchObject({ total: 6, succeeded: 2, failed: 4 })
    expect(error.groups[0].cause).toMatch(/parsing_exception in field "value"/)
    expect(error.groups[0].failures[0].document).toBe(given[1])
    expect(await index.count()).toBe(2)
  })

  test('the long-lived indexer applies all four actions in order', async () => {
    const index = await numbers()
    const outcomes: string[] = []
    const indexer = index.bulkIndexer({
      refresh: true,
      onSuccess: ({ id, result }) => id === 'a' && outcomes.push(String(result.result)),
      onFailure: ({ id, error }) => outcomes.push(`${id} ${error.name}`),
    })
    await indexer.add({ id: 'x'.repeat(513), document: { value: 0 } })
    await indexer.add({ action: 'create', id: 'a', document: { value: 1 } })
    await indexer.add({ action: 'create', id: 'a', document: { value: 2 } })
    await indexer.add({ action: 'update', id: 'a', document: { value: 3 } })
    await indexer.flush()
    expect(await index.count({ term: { value: 3 } })).toBe(1)
    await indexer.add({ action: 'delete', id: 'a' })
    await indexer.add({ id: 'a', document: { value: 4 } })
    expect(await indexer.close()).toMatchObject({ total: 6, succeeded: 4, failed: 2 })
    expect(outcomes).toEqual(['undefined UsageError', 'created', 'a ResponseError', 'updated', 'deleted', 'created'])
    await expect(indexer.add({ document: { value: 5 } })).rejects.toThrow('closed')
  })
}
