import { expect, test } from 'vitest'
import { BulkError, defineIndex, field } from '../../src/index.js'
import { type Backend, freshIndex, freshName } from './backend.js'

/** Needs aliases, write blocks, and point in time or scroll. */
export function migrating(backend: Backend) {
  async function codes(length: number) {
    const before = await freshIndex(backend, { code: field.keyword() })
    await before.bulk(
      Array.from({ length }, (_, code) => ({ code: String(code) })),
      { refresh: true },
    )
    return { before, after: backend.client.index(defineIndex(before.name, { code: field.integer() })) }
  }

  test('migrate changes a type while reads go on, and loses no write', async () => {
    const { before, after } = await codes(1200)
    const { name } = before
    await backend.client.api.indices.putAlias({ index: name, name: `${name}-other` })
    let running = true
    const acknowledged: string[] = []
    const read = async () => {
      while (running) expect((await before.search({ size: 1 })).hits.total.value).toBeGreaterThanOrEqual(1200)
    }
    const write = async () => {
      for (let code = 5000; running; code++) {
        await before.put(code, { code: String(code) }).then(
          ({ _id }) => acknowledged.push(_id),
          (error) => expect([403, 404]).toContain(error.status),
        )
      }
    }
    const migrate = async () => {
      expect(await after.migrate()).toMatchObject({ from: name, to: `${name}_v2` })
      expect(await after.migrate()).toMatchObject({ from: `${name}_v2`, to: `${name}_v3` })
    }
    await Promise.all([read(), write(), migrate().finally(() => (running = false))])

    await after.refresh()
    expect(await after.count({ range: { code: { gte: 5000 } } })).toBe(acknowledged.length)
    expect(await backend.client.index(`${name}-other`).count()).toBe(1200 + acknowledged.length)
    expect(await after.ensure()).toEqual({ created: false, added: [] })
  })

  test('a migration that fails is undone, and a transform mends it', async () => {
    const { before, after } = await codes(3)
    await before.put('odd', { code: 'seven' })
    await expect(after.migrate()).rejects.toThrow(BulkError)
    expect(await backend.client.api.indices.exists({ index: `${before.name}_v2` })).toBe(false)
    await before.put('writable', { code: '4' })
    const transform = ({ code }: Record<string, unknown>) => ({ code: Number(code) || 7 })
    expect((await after.migrate({ transform })).documents).toBe(5)
    expect((await after.get('odd'))?._source).toEqual({ code: 7 })
  })

  test('with no index yet, migrate makes the first version, also when two start at once', async () => {
    const index = backend.client.index(defineIndex(freshName(backend), { code: field.integer() }))
    const first = { from: undefined, to: `${index.name}_v1`, documents: 0 }
    expect(await Promise.all([index.migrate(), index.migrate()])).toEqual([first, first])
    expect((await index.put('a', { code: 1 }))._index).toBe(`${index.name}_v1`)
  })
}
