import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test, vi } from 'vitest'
import { routes } from '../../src/engine/rest/routes.js'
import { connect } from '../../src/index.js'
import { listen } from '../../src/server/http-server.js'
import { openEngine, sendOverHttp, temporaryFolder } from '../support/api.js'
import { startCommand, startServe } from '../support/command.js'

async function serve(options = {}, handle?) {
  const { engine, call } = await openEngine()
  const server = await listen(handle ?? ((request) => engine.handle(request)), {
    port: 0,
    host: '127.0.0.1',
    ...options,
  })
  onTestFinished(() => server.close())
  const send = (line, headers = {}, body?) => {
    const [method, path] = line.split(' ')
    return sendOverHttp(server.url, { method, path, headers, body })
  }
  return { send, call, url: server.url }
}

const base64 = (text) => Buffer.from(text).toString('base64')
const JSON_BODY = { 'content-type': 'application/json' }

test('on loopback, only its own names and those allowed pass as the Host', async () => {
  const { send } = await serve({ hostNames: ['Search.example'] })
  const statusAs = async (host) => (await send('GET /', { host })).status
  const own = ['localhost', 'LOCALHOST:80', '127.0.0.1:9200', '[::1]:9200', 'app.localhost', 'search.example:443']
  const foreign = ['other.example', 'localhost.other.example', '127.0.0.1.other.example', '10.0.0.1']
  expect(await Promise.all(own.map(statusAs))).toEqual(own.map(() => 200))
  expect(await Promise.all(foreign.map(statusAs))).toEqual(foreign.map(() => 403))
})

test('pages of other origins get no CORS headers, and cannot POST unasked', async () => {
  const { send, call, url } = await serve()
  await call('PUT /notes')
  const origin = 'https://other.example'
  for (const line of ['GET /', 'OPTIONS /notes/_search']) {
    const { headers } = await send(line, { origin, 'access-control-request-method': 'POST' })
    expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([])
  }
  expect((await send('POST /notes/_close', { origin })).status).toBe(403)
  expect((await send('POST /notes/_close', { origin, 'content-type': 'text/plain; json' })).status).toBe(403)
  expect((await send('POST /notes/_refresh', { origin: url })).status).toBe(200)
})

test('an allowed origin gets CORS headers, and its preflight needs no credentials', async () => {
  const origin = 'http://localhost:3000'
  const { send } = await serve({ origins: [origin], password: 'secret' })
  const asking = { 'access-control-request-method': 'POST', 'access-control-request-headers': 'authorization' }
  expect(await send('OPTIONS /_search', { origin, ...asking })).toMatchObject({
    status: 200,
    headers: { 'access-control-allow-origin': origin, 'access-control-allow-headers': 'authorization' },
  })
  expect(await send('GET /', { origin })).toMatchObject({
    status: 401,
    headers: { 'access-control-allow-origin': origin },
  })
  expect((await send('OPTIONS /_search', { origin: 'http://localhost:3001', ...asking })).status).toBe(401)
})

test.each([
  [undefined, 401],
  [`Basic ${base64('elastic:pä:ss')}`, 200],
  [`basic ${base64('elastic:pä:ss')}`, 200],
  [`Basic ${base64('elastic:pä:s')}`, 401],
  [`Basic ${base64('elastic:')}`, 401],
  [`Basic ${base64('other:pä:ss')}`, 401],
  [`Basic ${base64('id:key')}`, 401],
  ['ApiKey id:key', 200],
  [`ApiKey ${base64('id:key')}`, 200],
  ['ApiKey id:ke', 401],
  ['ApiKey', 401],
  ['Bearer id:key', 401],
])('the authorization %s gets %i', async (authorization, expected) => {
  const { send } = await serve({ password: 'pä:ss', apiKeys: ['id:key'] })
  const { status, headers } = await send('GET /', authorization ? { authorization } : {})
  expect([status, 'www-authenticate' in headers]).toEqual([expected, expected === 401])
})

test('read-only lets through the routes that read, and no other', async () => {
  const { send } = await serve({ readOnly: true }, async () => ({ status: 200, headers: {}, body: '' }))
  const passed = new Set()
  for (const [methods, pattern] of routes.flatMap(({ paths }) => paths.map((path) => path.split(' ')))) {
    for (const method of methods.split(',').filter((name) => name !== 'GET' && name !== 'HEAD')) {
      const path = pattern.replace(/\{(id|name)\}/, '_search').replace(/\{\w+\}/g, 'notes')
      if ((await send(`${method} ${path}`)).status !== 403) passed.add(/\/(_\w+)/.exec(pattern)?.[1])
    }
  }
  const reads =
    '_analyze _cat _cluster _count _explain _field_caps _flush _mget _msearch _pit _refresh _search _validate'
  expect([...passed].sort()).toEqual(reads.split(' '))
  expect((await send('PUT /_cluster/settings')).status).toBe(403)
})

test('a body that inflates past the limit gets 413', async () => {
  const { send } = await serve()
  const body = Buffer.concat(Array(101).fill(gzipSync(Buffer.alloc(1 << 20, ' '))))
  expect((await send('POST /_search', { ...JSON_BODY, 'content-encoding': 'gzip' }, body)).status).toBe(413)
})

test('too many bytes under way get 429, and room comes back', async () => {
  const waiting = []
  const answer = { status: 200, headers: {}, body: '' }
  const { send } = await serve({}, () => new Promise((resolve) => waiting.push(() => resolve(answer))))
  const body = Buffer.concat(Array(90).fill(gzipSync(Buffer.alloc(1 << 20))))
  const post = () => send('POST /_bulk', { 'content-encoding': 'gzip' }, body)
  const held = [post(), post()]
  await vi.waitFor(() => expect(waiting).toHaveLength(2), 20_000)
  expect((await post()).status).toBe(429)
  for (const release of waiting.splice(0)) release()
  await Promise.all(held)
  const later = post()
  await vi.waitFor(() => waiting.pop()(), 20_000)
  expect((await later).status).toBe(200)
})

test('no index name reaches outside the folder', async () => {
  const parent = temporaryFolder()
  const { call } = await openEngine({ folder: join(parent, 'data') })
  const statuses = []
  for (const name of ['..', '../out', '..\\out', '/out', 'a\0b', '...', 'nul', 'limber-state']) {
    statuses.push((await call(`PUT /${encodeURIComponent(name)}`)).status)
  }
  expect(statuses.slice(0, 4)).toEqual([400, 400, 400, 400])
  expect(readdirSync(parent)).toEqual(['data'])
  expect(readdirSync(join(parent, 'data')).filter((name) => !/^limber-[\w-]+(\.name|\.lock)?$/.test(name))).toEqual([])
})

test('another host needs credentials or --insecure', async () => {
  const folder = temporaryFolder()
  const { child, ended } = startCommand(['serve', '--host', '0.0.0.0', '--at', 'data'], folder)
  onTestFinished(() => void child.kill('SIGKILL'))
  const { code, stderr } = await ended
  expect([code, stderr, readdirSync(folder)]).toEqual([2, expect.stringMatching(/LIMBER_PASSWORD.*--insecure/), []])
})

test('the command serves TLS with a password, read-only, and prints no secret', async () => {
  const folder = temporaryFolder()
  const certificate = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem'
  const names = '-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1'
  execFileSync('openssl', `${certificate} ${names}`.split(' '), { cwd: folder, stdio: 'ignore' })
  writeFileSync(join(folder, 'birds.csv'), 'name\nheron\n')
  const flags = ['birds.csv', '--tls-cert', 'cert.pem', '--tls-key', 'key.pem', '--read-only']
  const { url, output, stop } = await startServe(flags, folder, { LIMBER_PASSWORD: 'open sesame' })
  onTestFinished(async () => void (await stop()))

  const tls = { ca: readFileSync(join(folder, 'cert.pem')) }
  const client = await connect(url, { tls, auth: { username: 'elastic', password: 'open sesame' } })
  onTestFinished(() => client.close())
  expect(await client.index('birds').count()).toBe(1)
  await expect(client.index('birds').delete('1')).rejects.toMatchObject({ status: 403 })
  expect((await startCommand(['search', 'birds', 'heron'], folder).ended).stdout).toContain('*heron*')
  expect([url.startsWith('https://'), output.stdout.includes('sesame')]).toEqual([true, false])
})
