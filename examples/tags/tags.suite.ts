import { once } from 'node:events'
import { request } from 'node:http'
import { json } from 'node:stream/consumers'
import { Hono } from 'hono'
import { beforeAll, expect, test } from 'vitest'
import { type Environment, launcher, type Server } from '../plumbing/launch.js'
import { listen } from '../plumbing/server.js'

/** The same tests run on every database, and on the engine and a cluster. */
export function tagsSuite(environment: () => Environment) {
  const { serve } = launcher('tags', environment)
  let server: Server
  let duringOutage: Awaited<ReturnType<Server['call']>>[]

  // The server under test follows one that was killed while its index was down.
  beforeAll(async () => {
    const downIndex = new Hono().all('*', (context) => context.text('down', 503))
    const down = await listen(downIndex, { host: '127.0.0.1', port: 0 })
    const doomed = await serve({ LIMBER_URL: down.url })
    duringOutage = [
      await doomed.call('POST', '/api/tag', { name: 'survivor' }),
      await doomed.call('GET', '/api/tag/search?keyword=surv'),
    ]
    await doomed.stop('SIGKILL')
    await down.close()
    server = await serve()
  })

  const create = async (name: string) => (await server.call('POST', '/api/tag', { name })).body.tag_id
  const link = (entity_id, tag_id) => server.call('POST', '/api/tag/link_entity', { entity_id, tag_id })
  async function search(keyword: string) {
    const { body } = await server.call('GET', `/api/tag/search?${new URLSearchParams({ keyword })}`)
    return body.matches?.map(({ name }) => name)
  }

  test('a tag that was committed while the index was down is found, though the process was killed', async () => {
    expect(duringOutage.map(({ status }) => status)).toEqual([200, 503])
    await expect.poll(() => search('surv'), { timeout: 20_000 }).toEqual(['survivor'])
  })

  test('a name keeps one id, in a race too', async () => {
    const spellings = ['résumé', ' résumé', 'résumé \t', 're\u0301sume\u0301']
    const ids = await Promise.all(Array.from({ length: 20 }, (_, place) => create(spellings[place % 4])))
    expect([...new Set(ids)]).toEqual([expect.any(Number)])
    expect(await search('rés')).toEqual(['résumé'])
  })

  test('names that differ by case, accent or emoji are different tags', async () => {
    const names = ['cafe', 'Cafe', 'café', '🍎', '🍊', '🍎'.repeat(40), `'); drop table tags; -- ?`, '<b>$1</b>']
    const ids = await Promise.all(names.map(create))
    for (const id of ids) await link(1, id)
    const { body } = await server.call('GET', '/api/tag/entity_tags?entity_id=1')
    expect(body.tags).toEqual(names.map((name, place) => ({ tag_id: ids[place], name })))
  })

  test('search is by phrase prefix, in English and Chinese', async () => {
    await Promise.all(['machine learning', 'learning machine', '机器学习', '学习机器', 'C#', 'C++', ':-)'].map(create))
    expect(await search('Machine le')).toEqual(['machine learning'])
    expect(await search('learn')).toEqual(['learning machine', 'machine learning'])
    expect(await search('器学')).toEqual(['机器学习'])
    expect(await search('学习')).toEqual(['学习机器', '机器学习'])
    expect((await search('C++'))[0]).toBe('C++')
    expect(await search(':-')).toEqual([':-)'])
    expect(await search('*')).toEqual([])
  })

  test('a link is made once, and tags come in the order linked', async () => {
    const [first, second] = [await create('first'), await create('second')]
    const entity = Number.MAX_SAFE_INTEGER
    const replies = await Promise.all(Array.from({ length: 10 }, () => link(entity, second)))
    await link(entity, first)
    replies.push(await link(entity, second))
    expect([...new Set(replies.map(({ body }) => body.link_id))]).toEqual([expect.any(Number)])
    const { body } = await server.call('POST', '/api/tag/entity_tags', { entity_id: entity })
    expect(body.tags.map(({ name }) => name)).toEqual(['second', 'first'])
    expect(await link(1, 2 ** 50)).toEqual({ status: 404, body: { status: 404, message: 'tag not found' } })
    expect((await server.call('GET', '/api/tag/entity_tags?entity_id=404')).body).toEqual({ tags: [] })
  })

  test('a GET takes a JSON body', async () => {
    const tag_id = await create('embodied')
    const body = JSON.stringify({ keyword: 'embod' })
    const sent = request(`${server.url}/api/tag/search`, { headers: { 'content-length': body.length } }).end(body)
    const [response] = await once(sent, 'response')
    expect(await json(response)).toEqual({ matches: [{ tag_id, name: 'embodied' }] })
  })

  test.each([
    ['', '{"name":', 400, 'the body must be a JSON object, in UTF-8'],
    ['', '["go"]', 400, 'the body must be a JSON object, in UTF-8'],
    ['', {}, 400, 'name is missing'],
    ['', { name: 7 }, 400, 'name must be text'],
    ['', { name: ' \u3000' }, 400, 'name must be 1 to 40 characters'],
    ['', { name: '字'.repeat(41) }, 400, 'name must be 1 to 40 characters'],
    ['', { name: 'a\0b' }, 400, 'name must not hold control characters'],
    ['', { name: '\ud83c' }, 400, 'name must not hold control characters'],
    ['', { name: 'x'.repeat(100_000) }, 413, 'the body must be at most 16000 bytes'],
    ['/search', { keyword: '' }, 400, 'keyword must be 1 to 40 characters'],
    ['/link_entity', { entity_id: -1, tag_id: 1 }, 400, 'entity_id must be a whole number'],
    ['/link_entity', { entity_id: 1, tag_id: true }, 400, 'tag_id must be a whole number'],
    ['/entity_tags', '{"entity_id":9007199254740993}', 400, 'entity_id must be a whole number'],
    ['/entity_tags', { entity_id: 1.5 }, 400, 'entity_id must be a whole number'],
    ['/nothing', {}, 404, 'route not found'],
  ])('bad input gets an error that names it (%#)', async (path, body, status, message) => {
    const reply = await server.call('POST', `/api/tag${path}`, body)
    expect(reply).toEqual({ status, body: { status, message: expect.stringContaining(message) } })
  })

  test('SIGTERM ends it cleanly', async () => {
    expect(await server.stop()).toMatchObject({ code: 0, stderr: '' })
  })
}
