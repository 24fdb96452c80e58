import { expect, onTestFinished, test } from 'vitest'
import { listenOptionsOf } from '../../src/cli/serve-flags.js'
import { connect } from '../../src/index.js'
import { clusterRelay } from '../../src/server/cluster-relay.js'
import { listen } from '../../src/server/http-server.js'
import { withPage } from '../../src/server/page.js'
import { parseLocation } from '../../src/transport/location.js'
import { sendOverHttp } from '../support/api.js'
import { stubServer } from '../support/stub-server.js'

const basic = (login: string) => ({ authorization: `Basic ${btoa(login)}` })

/** The page over a stand-in for a cluster, which shows what reaches it. */
async function serve(options = {}, ...answers) {
  const cluster = await stubServer(...answers)
  const client = await connect(`http://owner:cluster-secret@${cluster.host}/prefix`, { retry: { retries: 0 } })
  const settings = { index: undefined, isCluster: true, isReadOnly: false, credentials: undefined }
  const server = await listen(withPage(clusterRelay(client, options), settings), {
    port: 0,
    host: '127.0.0.1',
    ...options,
  })
  onTestFinished(() => server.close().then(() => client.close()))
  const send = (line: string, headers = {}, body?: string) => {
    const [method, path] = line.split(' ')
    return sendOverHttp(server.url, { method, path, headers, body })
  }
  const statuses = (lines: string[], headers = {}) =>
    Promise.all(lines.map(async (line) => (await send(line, headers)).status))
  return { send, statuses, cluster }
}

test('a browser at / is sent to the page, and any other client gets the API', async () => {
  const { send, cluster } = await serve()
  expect(await send('GET /', { accept: 'text/html,*/*' })).toMatchObject({
    status: 302,
    headers: { location: './_ui' },
  })
  expect((await send('GET /_ui/?q=a')).headers.location).toBe('../_ui?q=a')
  expect((await send('GET /_ui?q=a')).headers).toMatchObject({
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': expect.stringMatching(/^default-src 'none'.*frame-ancestors 'none'/),
  })
  await send('GET /', { accept: '*/*' })
  await send('GET /_ui/package.json')
  expect(cluster.received.map(({ path }) => path)).toEqual(['/prefix/', '/prefix/_ui/package.json'])
})

test("the server's credentials guard the page, and a key serves as a browser's password", async () => {
  const { statuses } = await serve({ password: 'word', apiKeys: ['key'] })
  const lines = ['GET /_ui', 'GET /_ui/page.js', 'GET /_ui/settings.json', 'GET /_search']
  for (const login of ['elastic:word', 'apikey:key'])
    expect(await statuses(lines, basic(login))).toEqual([200, 200, 200, 200])
  for (const headers of [{}, basic('apikey:word'), basic('elastic:key'), basic('owner:cluster-secret')]) {
    expect(await statuses(lines, headers)).toEqual([401, 401, 401, 401])
  }
})

test("--cors * does not lend a browser's login to other pages", async () => {
  const { send } = await serve({ password: 'word', origins: ['*'] })
  const headers = { ...basic('elastic:word'), origin: 'http://localhost:1' }
  expect((await send('POST /books/_close', headers)).status).toBe(403)
  expect((await send('POST /books/_close', { ...headers, 'content-type': 'application/json' })).status).toBe(200)
})

test("each side's credentials and CORS rules stay on that side", async () => {
  const own = { 'set-cookie': 'session=1', 'access-control-allow-origin': '*', 'www-authenticate': 'Basic' }
  const answer = (status) => (response) =>
    response.writeHead(status, { ...own, 'content-type': 'text/html' }).end('owner')
  const { send, cluster } = await serve({ password: 'word' }, answer(200), answer(401))
  const headers = {
    ...basic('elastic:word'),
    cookie: 'a=1',
    'es-security-runas-user': 'other',
    'content-type': 'application/json',
  }
  const passed = await send('PUT /books/_doc/a%2Fb?refresh', headers, '{"n":1.0}')
  expect(cluster.received[0]).toMatchObject({
    method: 'PUT',
    path: '/prefix/books/_doc/a%2Fb?refresh',
    body: Buffer.from('{"n":1.0}'),
    headers: basic('owner:cluster-secret'),
  })
  expect(Object.keys(cluster.received[0].headers).filter((name) => /cookie|runas/.test(name))).toEqual([])
  expect(Object.keys(passed.headers).filter((name) => name in own)).toEqual([])
  expect(passed.headers['content-security-policy']).toContain('sandbox')

  const refused = await send('GET /_search', headers)
  expect(refused.status).toBe(502)
  await cluster.stop()
  const unanswered = await send('GET /_search?error_trace', headers)
  expect(unanswered.status).toBe(502)
  expect(`${refused.body}${unanswered.body}`).toMatch(/refused the credentials.*did not answer/)
  expect(`${refused.body}${unanswered.body}`).not.toMatch(/owner|secret/)
})

test('read-only holds for the routes that only a cluster has', async () => {
  const { statuses, cluster } = await serve({ readOnly: true })
  const writes = [
    'PUT /books',
    'POST /books/_doc',
    'POST /_scripts/_search',
    'POST /%5Fsnapshot/_count',
    'POST //_scripts/_search',
    'POST /_security/api_key',
  ]
  expect(await statuses(writes)).toEqual(writes.map(() => 403))
  expect(await statuses(['GET /../other', 'GET /a/%2e%2E/b'])).toEqual([400, 400])
  expect(cluster.received).toEqual([])
  expect(await statuses(['POST /books/_search', 'POST /_msearch', 'POST /_all/_count'])).toEqual([200, 200, 200])
})

test('a POST can stand for a GET, and for nothing else', async () => {
  const { send, cluster } = await serve()
  for (const method of ['GET', 'DELETE']) await send('POST /books/_doc/1', { 'x-http-method-override': method })
  expect(cluster.received.map(({ method }) => method)).toEqual(['GET', 'POST'])
})

test('the default port gives way to the cluster that is served', () => {
  const portFor = (location: string) => listenOptionsOf({}, parseLocation(location)).port
  expect(['./data', 'https://cluster.example:9200', 'http://localhost:9200'].map(portFor)).toEqual([9200, 9200, 0])
})
