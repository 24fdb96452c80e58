import { execFileSync } from 'node:child_process'
import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { inspect } from 'node:util'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { ConnectionError, type ConnectOptions, connect } from '../../src/index.js'
import { startProxy } from '../support/proxy.js'
import { killServer, PORTS, startServer } from './servers/control.js'

const [port] = PORTS.spare
let url: URL
let ca: Buffer
let key: Buffer

beforeAll(async () => {
  // The server trusts clients that hold its own certificate, and lets in those that show none.
  const settings = ['client_authentication=optional', 'certificate_authorities=http.crt']
  const inFull = settings.map((setting) => `xpack.security.http.ssl.${setting}`)
  const [address, certificate] = (await startServer('elasticsearch-secure', port, inFull)).split(' ')
  url = new URL(address)
  ca = readFileSync(certificate)
  key = readFileSync(certificate.replace(/crt$/, 'key'))
  // The server makes its security index just after it starts, and answers 503 until that is ready.
  const admin = await connect(url, { tls: { ca } })
  await vi.waitFor(() => admin.api.security.createApiKey({ body: { name: 'first' } }), {
    timeout: 60_000,
    interval: 500,
  })
  await admin.close()
})
afterAll(() => killServer(port))

async function open(location: string, options: ConnectOptions) {
  const client = await connect(location, { retry: { retries: 0 }, ...options })
  onTestFinished(() => client.close())
  return client
}

async function whoAmI(location: string, options: ConnectOptions) {
  return (await (await open(location, options)).api.security.authenticate()).username
}

test('a password works in the URL and as an option, and a wrong one is a 401 that does not show it', async () => {
  expect(await whoAmI(url.href, { tls: { ca } })).toBe('elastic')
  expect(await whoAmI(url.origin, { tls: { ca }, auth: { username: 'elastic', password: url.password } })).toBe(
    'elastic',
  )
  const error = await whoAmI(url.href, { tls: { ca }, auth: { username: 'elastic', password: 'mistyped' } }).catch(
    (caught) => caught,
  )
  expect(error).toMatchObject({ status: 401, type: 'security_exception' })
  expect(inspect(error, { depth: 9 })).not.toContain('mistyped')
})

test('an API key works in both forms, and is not logged when it is made', async () => {
  const log: unknown[] = []
  const admin = await open(url.href, { tls: { ca }, logger: (entry) => log.push(entry), logBodies: true })
  const made = await admin.api.security.createApiKey<{ id: string; api_key: string; encoded: string }>({
    body: { name: 'test' },
  })
  for (const apiKey of [made.encoded, made])
    expect(await whoAmI(url.origin, { tls: { ca }, auth: { apiKey } })).toBe('elastic')
  for (const secret of [made.encoded, made.api_key, url.password]) expect(JSON.stringify(log)).not.toContain(secret)
})

test('a bearer token works', async () => {
  const admin = await open(url.href, { tls: { ca } })
  const { token } = await admin.api.security.createServiceToken<{ token: { value: string } }>({
    namespace: 'elastic',
    service: 'kibana',
    name: 'test',
  })
  expect(await whoAmI(url.origin, { tls: { ca }, auth: { bearer: token.value } })).toBe('elastic/kibana')
})

test('the certificate must be trusted, by its authority or its fingerprint', async () => {
  await expect(whoAmI(url.href, {})).rejects.toThrow(/self-signed certificate.*tls\.ca/)
  expect(await whoAmI(url.href, { tls: { caFingerprint: new X509Certificate(ca).fingerprint256 } })).toBe('elastic')
  await expect(whoAmI(url.href, { tls: { caFingerprint: 'ab'.repeat(32) } })).rejects.toMatchObject({ sent: false })
})

test('a client certificate is shown to the server, which takes the one that it trusts and no other', async () => {
  expect(await whoAmI(url.href, { tls: { ca, cert: ca, key } })).toBe('elastic')
  const making = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=stranger -keyout - -out -'
  const stranger = execFileSync('openssl', making.split(' '), { stdio: 'pipe', encoding: 'utf8' })
  const error = await whoAmI(url.href, { tls: { ca, cert: stranger, key: stranger } }).catch((caught) => caught)
  expect(error).toBeInstanceOf(ConnectionError)
  expect(inspect(error, { depth: 9 })).not.toContain('PRIVATE KEY')
})

test('TLS goes through a proxy', async () => {
  const proxy = await startProxy(url.host)
  expect(await whoAmI(url.href, { tls: { ca }, proxy: proxy.url })).toBe('elastic')
  expect(proxy.tunnels).toHaveLength(1)
})
