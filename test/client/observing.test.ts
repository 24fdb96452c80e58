import { execFileSync } from 'node:child_process'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import { expect, test } from 'vitest'
import { loggers } from '../../src/index.js'
import { stubServer } from '../support/stub-server.js'
import { open } from './open.js'

test('a call is one span, however many tries it takes', async () => {
  const exporter = new InMemorySpanExporter()
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer('test')
  const server = await stubServer(503, 200, 400)
  const client = await open(`http://me:secret@${server.host}`, { tracer })
  await client.api.search({ index: 'shop' })
  await expect(client.api.cluster.health()).rejects.toThrow()
  const spans = exporter
    .getFinishedSpans()
    .map(({ name, attributes, status }) => ({ name, attributes, status: status.code }))
  expect(spans).toMatchObject([
    {
      name: 'search',
      status: 0,
      attributes: { 'db.collection.name': 'shop', 'http.request.resend_count': 1, 'server.address': '127.0.0.1' },
    },
    { name: 'cluster.health', status: 2, attributes: { 'error.type': '400' } },
  ])
  expect(JSON.stringify(spans)).not.toContain('secret')
})

async function logOf(format: keyof typeof loggers, body: unknown, logBodies: boolean) {
  const lines: string[] = []
  const client = await open('memory:', { logger: loggers[format]((line) => lines.push(line)), logBodies })
  await client.request({ method: 'PUT', path: '/notes/_doc/1', body })
  return lines[0]
}

test('loggers show bodies only when asked, and never a control character of theirs', async () => {
  const body = { text: 'red \u009b31m' }
  expect(await logOf('text', body, false)).toMatch(/^\S+Z PUT memory:\/notes\/_doc\/1 201 [\d.]+ ms$/)
  expect(await logOf('text', body, true)).toContain('\n> {"text":"red \\u009b31m"}\n< {')
  expect(await logOf('color', body, false)).toContain('\u001b[32m201')
  expect(JSON.parse(await logOf('json', body, true))).toMatchObject({ status: 201, requestBody: JSON.stringify(body) })
})

test("the curl logger's command gives a shell the body as it was", async () => {
  const body = { text: `it's $(echo expanded) "quoted"` }
  const command = await logOf('curl', body, true)
  const lastArgument = 'curl() { for word; do :; done; printf %s "$word"; }'
  expect(JSON.parse(execFileSync('sh', ['-c', `${lastArgument}\n${command}`], { encoding: 'utf8' }))).toEqual(body)
})
