import { afterAll, beforeAll, expect, test } from 'vitest'
import { type Client, connect } from '../../src/index.js'
import type { Api } from '../../src/ui/model/api.js'
import { boundsBetween, heightsOf } from '../../src/ui/model/bins.js'
import { countDocuments, loadCatalogue } from '../../src/ui/model/catalogue.js'
import { loadProfile } from '../../src/ui/model/profile.js'
import { search } from '../../src/ui/model/search.js'
import { BLANK, stateOf } from '../../src/ui/model/state.js'
import { HOSTILE, PRODUCTS } from './shop.js'

const text = { type: 'text' }
const keyword = { type: 'keyword' }
const both = { type: 'text', fields: { keyword } }

const shown = (pieces) => pieces.map(({ text, isMatch }) => (isMatch ? `[${text}]` : text)).join('')
const titles = ({ cards }) => cards.map(({ title }) => shown(title))
const ids = ({ cards }) => cards.map(({ id }) => id).sort()
const details = ({ cards }) => Object.fromEntries(cards[0].details.map(({ name, pieces }) => [name, shown(pieces)]))
const counts = ({ facets }, name) =>
  Object.fromEntries(facets.find(({ field }) => field.name === name).buckets.map(({ key, count }) => [key, count]))

/** What the page asks of a server, and makes of its replies, on mappings of every shape. */
export function testAnyMapping(location: string, backend: 'engine' | 'elasticsearch' | 'opensearch') {
  let client: Client
  const made: string[] = []
  const api: Api = (path, body) => client.request({ method: body ? 'POST' : 'GET', path, body })
  beforeAll(async () => {
    client = await connect(location)
  })
  afterAll(async () => {
    await client.api.indices.delete({ index: made, ignore_unavailable: true })
    await client.close()
  })

  async function create(name, properties, documents, aliases = {}) {
    const index = `page-${name}`
    made.push(index)
    await client.api.indices.create({ index, body: { mappings: { properties }, aliases } })
    const body = documents.flatMap((document, id) => [{ index: { _id: String(id) } }, document])
    if (body.length > 0) expect((await client.api.bulk({ index, body, refresh: true })).errors).toBe(false)
    return index
  }

  async function open(index) {
    const profile = await loadProfile(api, index)
    const ask = (query = {}) => search(api, profile, stateOf({ search: String(new URLSearchParams(query)), hash: '' }))
    return { profile, ask }
  }

  test('a table of products', async () => {
    const mapping = {
      name: both,
      description: text,
      category: both,
      brand: keyword,
      sku: keyword,
      price: { type: 'float' },
      released: { type: 'date' },
    }
    const { profile, ask } = await open(await create('shop', mapping, PRODUCTS))
    expect(profile).toMatchObject({
      title: 'name',
      summary: 'description',
      facets: ['category', 'brand', 'price', 'released'],
    })

    expect(await ask({ q: 'wireless lap' })).toMatchObject({ total: 6, leniency: 'as typed' })
    expect(await ask({ q: 'kettle kitchen' })).toMatchObject({ total: 12, leniency: 'as typed' })
    expect(await ask({ q: 'wireles laptap' })).toMatchObject({ total: 6, leniency: 'typos' })
    expect(await ask({ q: 'kettle zebra' })).toMatchObject({ total: 12, leniency: 'some words' })
    expect(await ask({ q: '* ? [' })).toMatchObject({ total: 0 })
    expect(titles(await ask({ q: 'sk-107' }))).toEqual(['Compact Kettle 7'])
    expect(titles(await ask({ q: 'compact mouse 1' }))[0]).toBe('[Compact Mouse 1]')
    expect(titles(await ask({ q: 'Brand B', sort: 'price:desc' }))[0]).toBe('Compact Kettle 57')
    expect(shown((await ask({ q: 'gadget' })).cards[0].summary)).toBe(`[Gadget] ${HOSTILE}`)

    const filtered = await ask({ 'is.category': 'Kitchen', 'range.price': '..<45.5' })
    expect([filtered.total, counts(filtered, 'category')]).toEqual([1, { Computers: 4, Kitchen: 1, Outdoors: 2 }])
    expect(await ask({ q: 'kettle', 'is.category': 'Outdoors' })).toMatchObject({
      total: 0,
      unfiltered: 12,
      leniency: 'as typed',
    })
  })

  test('each bar of a histogram filters to as many documents as it is high', async () => {
    const columns = {
      tenths: ['float', (n) => Number((2.1 + n / 10).toFixed(1))],
      doubles: ['double', (n) => Number((n / 10 - 1).toFixed(1))],
      whole: ['integer', (n) => n * 7 - 50],
      tail: ['long', (n) => (n < 3 ? 0 : Math.round(2 ** n))],
      minutes: ['date', (n) => Date.UTC(2024, 1, 28, 23) + n * 299_999],
      weeks: ['date', (n) => Date.UTC(2024, 0, 1) + n * 4 * 86_399_999],
      centuries: ['date', (n) => `${1500 + n * 25}-12-31T23:59:59Z`],
    } as const
    const each = (pick) => Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, pick(...column)]))
    const documents = Array.from({ length: 21 }, (_, n) => each((_type, value) => value(n)))
    const { profile } = await open(
      await create(
        'ranges',
        each((type) => ({ type })),
        documents,
      ),
    )
    const { facets } = await search(api, profile, { ...BLANK, added: Object.keys(columns) })
    expect(facets).toHaveLength(7)
    for (const { field, buckets } of facets) {
      const bins = profile.bins.get(field.name)
      const heights = heightsOf(bins, buckets)
      const totals = heights.map(async (_, bar) => {
        const ranges = new Map([[field.name, boundsBetween(bins, bar, bar + 1)]])
        return (await search(api, { ...profile, facets: [] }, { ...BLANK, ranges })).total
      })
      expect(await Promise.all(totals), field.name).toEqual(heights)
      expect(
        heights.reduce((sum, height) => sum + height),
        field.name,
      ).toBe(21)
      expect(Math.max(...heights), field.name).toBeLessThan(5)
    }
  })

  test('objects, nested objects at two depths, multi-fields and field aliases', async () => {
    const parts = { type: 'nested', properties: { label: text } }
    const mapping = {
      title: { type: 'text', fields: { prefixes: { type: 'text', analyzer: 'stop' } } },
      heading: { type: 'alias', path: 'title' },
      maker: { properties: { country: keyword, note: { type: 'keyword', index: false, doc_values: false } } },
      variants: { type: 'nested', properties: { colour: keyword, size: { type: 'integer' }, parts } },
    }
    const { profile, ask } = await open(
      await create('nested', mapping, [
        {
          title: 'Coat',
          maker: { country: 'PT' },
          variants: [
            { colour: 'red', size: 1 },
            { colour: 'red', size: 9 },
          ],
        },
        {
          title: 'Boot',
          'maker.country': 'PT',
          variants: { colour: 'blue', size: 5, parts: [{ label: 'brass buckle' }] },
        },
        { title: 'Hat', maker: { country: 'IT', note: 'unseen' } },
      ]),
    )
    expect(profile.facets).toEqual(['maker.country', 'variants.colour', 'variants.size'])
    expect(counts(await ask(), 'variants.colour')).toEqual({ red: 1, blue: 1 })
    expect(titles(await ask({ 'is.variants.colour': 'red', 'range.variants.size': '6..99999999999' }))).toEqual([
      'Coat',
    ])
    expect(titles(await ask({ sort: 'variants.size:desc' }))).toEqual(['Coat', 'Boot', 'Hat'])
    const found = await ask({ q: 'the boot buckel' })
    expect([titles(found), details(found)]).toEqual([
      ['[Boot]'],
      expect.objectContaining({ 'maker.country': 'PT', 'variants.parts.label': 'brass [buckle]' }),
    ])
    expect(await countDocuments(api, ['page-nested', 'page-absent'])).toEqual(
      new Map([
        ['page-nested', 3],
        ['page-absent', undefined],
      ]),
    )
  })

  test('an alias of indices that disagree about their fields', async () => {
    const aliases = { 'page-both': {} }
    await create('old', { title: text, code: { type: 'long' } }, [{ title: 'red fox', code: 1 }], aliases)
    const mapping = {
      title: text,
      code: keyword,
      rank: { type: 'long' },
      notes: { type: 'nested', properties: { body: text } },
    }
    await create('new', mapping, [{ title: 'grey fox', code: 'x', rank: 2, notes: { body: 'shy' } }], aliases)
    const results = await (await open('page-both')).ask({ q: 'fox', sort: 'rank:asc' })
    expect([titles(results), results.warnings]).toEqual([['grey [fox]', 'red [fox]'], []])
    expect(await loadCatalogue(api, backend !== 'engine')).toContainEqual(
      expect.objectContaining({ name: 'page-old', aliases: ['page-both'], isClosed: false }),
    )
  })

  test('near misses follow a word that has few hits', async () => {
    const towns = ['Zürich', 'Zurich', 'Munich'].map((name) => ({ name }))
    const { ask } = await open(await create('towns', { name: both }, towns))
    expect(titles(await ask({ q: 'zurich' }))).toEqual(['[Zurich]', '[Zürich]', '[Munich]'])
  })

  test('keywords alone, text alone, and no fields at all', async () => {
    const code = backend === 'opensearch' ? { type: 'wildcard' } : keyword
    const cities = await open(
      await create('keywords', { city: keyword, code }, [{ city: 'New York' }, { city: 'Paris' }]),
    )
    for (const q of ['york', 'NEW yo', 'Pari', 'Parsi']) expect((await cities.ask({ q })).total, q).toBe(1)
    const prose = await open(
      await create('text', { body: { type: 'text', index_options: 'docs' } }, [{ body: 'one two' }]),
    )
    expect(await prose.ask({ q: 'one tw' })).toMatchObject({ total: 1, facets: [] })
    expect(await (await open(await create('empty', {}, []))).ask({ q: 'any thing' })).toMatchObject({ total: 0 })
  })

  test('numbers, addresses, points and vectors, with 64-bit integers exact', async () => {
    const vector = backend === 'opensearch' ? {} : { embedding: { type: 'dense_vector', dims: 2 } }
    const mapping = {
      serial: { type: 'long' },
      host: { type: 'ip' },
      ok: { type: 'boolean' },
      place: { type: 'geo_point' },
      ...vector,
    }
    const documents = [0n, 1n, 2n].map((step) => ({
      serial: 9223372036854775805n + step,
      host: `10.0.0.${step}`,
      ok: step > 0n,
      place: { lat: 1, lon: 2 },
      ...(vector.embedding && { embedding: [1, 2] }),
    }))
    const { ask } = await open(await create('numbers', mapping, documents))
    const found = await ask({ 'range.serial': '9223372036854775806..9223372036854775806' })
    expect([titles(found), details(found)]).toEqual([
      ['1'],
      { serial: '9223372036854775806', host: '10.0.0.1', ok: 'Yes' },
    ])
    expect(ids(await ask({ q: '9223372036854775807' }))).toEqual(['2'])
    expect(ids(await ask({ q: '10.0.0.1' }))).toEqual(['1'])
    expect(ids(await ask({ q: 'word' }))).toEqual([])
    expect(counts(await ask({ 'is.ok': 'false' }), 'ok')).toEqual({ true: 2, false: 1 })
  })

  test('a list of numbers as long as a vector gets no histogram', async () => {
    const document = { sizes: [1, 2], weights: Array.from({ length: 64 }, (_, place) => place / 64) }
    const { profile } = await open(await create('lists', { weights: { type: 'float' } }, [document]))
    expect(profile.facets).toEqual(['sizes'])
  })

  test('hundreds of fields', async () => {
    const names = Array.from({ length: 450 }, (_, place) => `f${place}`)
    const mapping = Object.fromEntries(names.map((name, place) => [name, place % 3 === 0 ? keyword : both]))
    const document = Object.fromEntries(names.map((name) => [name, name === 'f449' ? 'needle' : 'some plain hay']))
    const { ask } = await open(await create('wide', mapping, [document]))
    expect(details(await ask({ q: 'needle' }))).toMatchObject({ f449: '[needle]' })
    expect(await ask({ q: 'neadle' })).toMatchObject({ total: 1, leniency: 'typos' })
    expect(await ask({ q: 'some plian hay '.repeat(13) })).toMatchObject({
      total: 1,
      warnings: [expect.stringMatching(/did not fit/)],
    })
  })

  test('Chinese text, and odd names', async () => {
    const names = ['a b', 'x^2', 'a[0]>b', '_unfiltered', '__proto__', 'constructor', '价格%', 'a*', 'k:asc']
    const fields = (value) => Object.fromEntries(names.map((name) => [name, value]))
    const documents = ['北京大学的图书馆', '大风吹过北方的京城学校', '上海'].map((title, place) => ({
      title,
      ...fields(place === 2 ? 'rare' : 'usual'),
    }))
    const { ask } = await open(await create("中文+%&'=(1)", { title: text, ...fields(both) }, documents))
    expect(titles(await ask({ q: '北京大学' }))).toEqual(['[北京大学]的图书馆', '[大]风吹过[北]方的[京]城[学]校'])
    expect(await ask({ q: '上海滩' })).toMatchObject({ total: 1, leniency: 'some words' })
    for (const name of names) {
      const results = await ask({ q: 'usaul', [`is.${name}`]: 'usual', sort: `${name}:asc` })
      expect([results.total, counts(results, name)], name).toEqual([2, { usual: 2 }])
    }
  })

  test('very long values', async () => {
    const filler = (words) => 'padding '.repeat(words)
    const documents = [
      { title: 'x'.repeat(5000), body: `${filler(2000)}needle ${filler(2000)}` },
      { title: 'huge', body: filler(130_000) },
    ]
    const { ask } = await open(await create('long', { title: text, body: text }, documents))
    const [{ title, summary }] = (await ask({ q: 'needle' })).cards
    expect(shown(title)).toMatch(/^x{160}…$/)
    expect(shown(summary)).toMatch(/^…(padding ){5,12}\[needle\]( padding){20,30} ?…$/)
    expect(ids(await ask({ q: 'huge' }))).toEqual(['1'])
  })
}
