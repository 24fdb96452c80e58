import { expect, test } from 'vitest'
import { defineIndex, field, MappingConflictError } from '../../src/index.js'
import { type Backend, freshName } from './backend.js'

export function ensuring(backend: Backend) {
  const ensure = (...definition: Parameters<typeof defineIndex>) =>
    backend.client.index(defineIndex(...definition)).ensure()

  test('ensure creates an index once, among rivals', async () => {
    const name = freshName(backend)
    const results = await Promise.all([1, 2, 3].map(() => ensure(name, { title: field.text() })))
    expect(results.filter(({ created }) => created)).toHaveLength(1)
  })

  test('ensure adds new fields at any depth', async () => {
    const name = freshName(backend)
    await ensure(name, { title: field.text(), maker: field.object({ name: field.keyword() }) })
    const grown = {
      title: field.text({ fields: { raw: field.keyword() } }),
      maker: field.object({ name: field.keyword(), since: field.date() }),
      price: field.float(),
    }
    expect(await ensure(name, grown)).toEqual({ created: false, added: ['title.raw', 'maker.since', 'price'] })
    expect(await ensure(name, grown)).toEqual({ created: false, added: [] })
  })

  test('ensure explains a conflict, and changes nothing', async () => {
    const name = freshName(backend)
    await ensure(name, { title: field.text(), price: field.float() })
    const retyped = ensure(name, { title: field.text(), price: field.keyword(), extra: field.text() })
    await expect(retyped).rejects.toThrow(/"price" is float in the index, and keyword in the definition.*migrate\(\)/)
    const reanalysed = ensure(name, { title: field.text({ analyzer: 'whitespace' }), extra: field.text() })
    await expect(reanalysed).rejects.toThrow(MappingConflictError)
    const analysis = { analyzer: { mine: { type: 'standard' } } }
    await expect(ensure(name, {}, { settings: { analysis } })).rejects.toThrow(
      'the analyzer "mine" is not in the index',
    )
    const { mappings } = (await backend.client.api.indices.getMapping({ index: name }))[name]
    expect(Object.keys(mappings.properties ?? {})).toEqual(['price', 'title'])
  })
}
