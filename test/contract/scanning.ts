import { expect, test } from 'vitest'
import { field } from '../../src/index.js'
import { type Backend, freshIndex } from './backend.js'

async function numbers(backend: Backend, length: number) {
  const index = await freshIndex(backend, { value: field.integer() })
  await index.bulk(
    Array.from({ length }, (_, value) => ({ value })),
    { refresh: true },
  )
  return index
}

/** Needs point in time or scroll. */
export function scanning(backend: Backend) {
  test('scan gives every hit of one snapshot, in order if asked', async () => {
    const index = await numbers(backend, 50)
    const seen: number[] = []
    for await (const hit of index.scan(
      { query: { range: { value: { gte: 10 } } }, sort: { value: 'desc' } },
      { pageSize: 8 },
    )) {
      if (seen.push(hit._source.value) === 1) await index.put('late', { value: 11 }, { refresh: true })
    }
    expect(seen).toEqual(Array.from({ length: 40 }, (_, place) => 49 - place))
  })

  test('scan ends when its sort is empty', async () => {
    const index = await numbers(backend, 5)
    for (const sort of [[], undefined]) {
      const seen: number[] = []
      for await (const hit of index.scan({ sort, size: 2 })) if (seen.push(hit._source.value) > 5) break
      expect(seen.sort()).toEqual([0, 1, 2, 3, 4])
    }
  })
}

/** Also needs `search.open_contexts` in `_stats`. */
export function releasing(backend: Backend) {
  async function openSnapshots(index: string) {
    const stats = await backend.client.api.indices.stats<{ _all: { total: { search: { open_contexts: number } } } }>({
      index,
    })
    return stats._all.total.search.open_contexts
  }

  test('scan releases its snapshot at its end, and on a break, a throw and an abort', async () => {
    const index = await numbers(backend, 10)
    for await (const _hit of index.scan({}, { pageSize: 2 })) {
      expect(await openSnapshots(index.name)).toBe(1)
      break
    }
    const controller = new AbortController()
    const loop = async (step: () => void) => {
      for await (const _hit of index.scan({}, { pageSize: 2, signal: controller.signal })) step()
    }
    await loop(() => undefined)
    await expect(loop(() => JSON.parse(''))).rejects.toThrow(SyntaxError)
    await expect(loop(() => controller.abort(new Error('enough')))).rejects.toThrow('enough')
    expect(await openSnapshots(index.name)).toBe(0)
  })
}
