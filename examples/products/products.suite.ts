import { beforeAll, expect, test } from 'vitest'
import { type Environment, launcher, type Server } from '../plumbing/launch.js'

/** The same tests run on the engine and on a cluster. */
export function productsSuite(environment: () => Environment) {
  const { serve } = launcher('products', environment)
  let server: Server
  beforeAll(async () => {
    server = await serve()
  })

  const get = async (path: string) => (await server.call('GET', path)).body
  const idsOf = (products) => products.map(({ id }) => id)
  const changeStock = (id: string, change: unknown) => server.call('POST', `/api/products/${id}/stock`, { change })

  test.each([
    ['laptop', 'laptop', 6],
    ['laptap', 'laptop', 6],
    ['lap', 'laptop', 6],
    ['mousse', 'mouse', 3],
  ])('"%s" finds titles before descriptions', async (typed, word, inTitle) => {
    const { products } = await get(`/api/products?q=${typed}`)
    expect(products.findIndex(({ title }) => !title.includes(word))).toBe(inTitle)
    for (const { description } of products.slice(inTitle)) expect(description).toContain(word)
  })

  test('every word must match, in any field', async () => {
    expect(idsOf((await get('/api/products?q=wireles+mousse')).products)).toEqual(['glide-mouse', 'upright-mouse'])
    expect(await get('/api/products?q=zeppelin')).toEqual({ total: 0, products: [], categories: [], next: null })
  })

  test('facets follow the price range, and not the chosen category', async () => {
    const results = await get('/api/products?min_price=29&max_price=32&category=Kitchen')
    expect(idsOf(results.products)).toEqual(['morning-press'])
    expect(results.categories).toEqual(['Accessories', 'Kitchen', 'Outdoors'].map((name) => ({ name, count: 1 })))
  })

  test.each(['sort=price_asc&size=25', 'sort=price_desc&size=30', 'q=laptop&size=3'])(
    'cursors give each product once while stock changes: %s',
    async (search) => {
      const whole = await get(`/api/products?${search.replace(/size=\d+/, 'size=100')}`)
      const paged = []
      for (let cursor = ''; cursor !== null; ) {
        const page = await get(`/api/products?${search}&cursor=${cursor}`)
        paged.push(...page.products)
        await changeStock(page.products[0].id, 1)
        cursor = page.next
      }
      expect(paged).toHaveLength(whole.total)
      expect(idsOf(paged)).toEqual(idsOf(whole.products))
    },
  )

  test('similar products are near in meaning', async () => {
    const { similar } = await get('/api/products/crema-espresso')
    expect(similar).toHaveLength(4)
    expect(idsOf(similar)).toEqual(expect.arrayContaining(['burr-grinder', 'morning-press']))
    expect(idsOf(similar)).not.toContain('crema-espresso')
  })

  test('the page shows results, and what was typed stays text', async () => {
    const page = await get('/?q=laptap&min_price=&category=&size=2')
    expect(page).toContain('href="/products/')
    expect(page).toMatch(/rel="next" href="\/\?q=laptap&amp;size=2&amp;cursor=[\w-]+"/)
    const markup = encodeURIComponent('"><script>🙂')
    expect(await get(`/?q=${markup}&category=${markup}`)).toSatisfy(
      (text) => text.includes('&quot;&gt;&lt;script&gt;🙂') && !text.includes('<script>'),
    )
    expect(await get('/products/chef-knife')).toContain('Oak chopping board')
    expect(await server.call('GET', '/products/none')).toEqual({ status: 404, body: expect.stringContaining('<h1>') })
  })

  test.each(['min_price=-1', 'max_price=1e999', 'size=0', 'size=101', 'sort=x', 'cursor=x', 'cursor=WyJhIiwxXQ'])(
    '%s is a 400 that names it',
    async (parameter) => {
      const message = expect.stringContaining(`${parameter.split('=')[0]} must be`)
      expect(await get(`/api/products?${parameter}`)).toEqual({ status: 400, message })
    },
  )

  test('a bad change of stock is refused', async () => {
    for (const change of [1.5, 'many', null, 1e30]) expect((await changeStock('dot-journal', change)).status).toBe(400)
    expect((await changeStock('dot-journal', 1_000_000)).status).toBe(409)
    expect((await changeStock('none', 1)).status).toBe(404)
  })

  test('thirty buyers share eleven tents, and a restart does not restock them', async () => {
    const replies = await Promise.all(Array.from({ length: 30 }, () => changeStock('ridge-tent', -1)))
    const left = replies.filter(({ status }) => status === 200).map(({ body }) => body.stock)
    expect(left.sort((first, second) => first - second)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10])
    expect(replies.filter(({ body }) => body.message === 'only 0 in stock')).toHaveLength(19)

    await server.stop('SIGKILL')
    server = await serve()
    expect(await get('/api/products/ridge-tent')).toMatchObject({ price: 259, stock: 0 })
    expect(await server.stop()).toMatchObject({ code: 0, stderr: '' })
  })
}
