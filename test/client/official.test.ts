import * as elastic8 from 'elasticsearch-8'
import * as elastic9 from 'elasticsearch-9'
import { describe, expect, onTestFinished, test } from 'vitest'
import { overOfficial } from '../../src/client/official/over-official.js'
import { underOfficial } from '../../src/client/official/under-official.js'
import { defineIndex, field } from '../../src/index.js'
import { scratchFolder } from '../support/command.js'
import { open } from './open.js'

describe.each([
  [8, elastic8],
  [9, elastic9],
] as [number, typeof elastic9][])('the official client %i', (_version, elastic) => {
  const folder = scratchFolder()

  function officialOn(location?: string, compression = false) {
    const official = new elastic.Client({ ...underOfficial(elastic, location), compression })
    onTestFinished(() => official.close())
    return official
  }

  test.each([false, true])('runs on the engine, with compression %s', async (compression) => {
    const official = officialOn('memory:', compression)
    expect(await official.ping()).toBe(true)
    const datasource = [{ title: 'red fox' }, { title: 'grey wolf' }]
    expect(await official.helpers.bulk({ datasource, onDocument: () => ({ index: { _index: 'zoo' } }) })).toMatchObject(
      { successful: 2 },
    )
    await official.indices.refresh({ index: 'zoo' })
    expect((await official.search({ index: 'zoo', query: { match: { title: 'fox' } } })).hits.hits).toMatchObject([
      { _source: datasource[0] },
    ])
    expect(await official.exists({ index: 'zoo', id: 'none' })).toBe(false)
    await expect(official.search({ index: 'none' })).rejects.toThrow(elastic.errors.ResponseError)
  })

  test('carries the typed handle, which keeps integers exact and leaves it open', async () => {
    const official = officialOn(folder)
    const client = await open(overOfficial(official))
    const serials = client.index(defineIndex('serials', { serial: field.bigint() }))
    await serials.ensure()
    await serials.bulk([{ serial: 9007199254740993n }], { id: () => 'a/b c', refresh: true })
    expect((await serials.get('a/b c'))?._source.serial).toBe(9007199254740993n)
    expect(await serials.get('none')).toBeUndefined()
    await client.close()
    expect((await official.count({ index: 'serials' })).count).toBe(1)
    expect(await (await open(folder)).index('serials').count()).toBe(1)
  })
})
