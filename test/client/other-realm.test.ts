// Under Jest, what Node's own modules make is of another realm than the code that gets it.
import { runInNewContext } from 'node:vm'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import * as elastic from 'elasticsearch-9'
import { expect, onTestFinished, test } from 'vitest'
import { overOfficial } from '../../src/client/official/over-official.js'
import { underOfficial } from '../../src/client/official/under-official.js'
import { toEngineError } from '../../src/engine/rest/reply-writer.js'
import { open } from './open.js'

function officialTransport() {
  const official = new elastic.Client(underOfficial(elastic))
  onTestFinished(() => official.close())
  return overOfficial(official)
}

test.each([
  ['the engine', () => 'memory:'],
  ['an official client', officialTransport],
])('bytes reach %s as they are', async (_name, location) => {
  const client = await open(location())
  const body = runInNewContext('Uint8Array').from(Buffer.from('{"text":"tea"}'))
  await client.request({ method: 'PUT', path: '/notes/_doc/1', body })
  expect(await client.request({ method: 'GET', path: '/notes/_source/1' })).toEqual({ text: 'tea' })
})

test('an invalid date is refused, and not stored as null', async () => {
  const notes = (await open('memory:')).index('notes')
  await expect(notes.put('1', { at: runInNewContext('new Date("never")') })).rejects.toThrow('"at" is an invalid date')
})

test('an error reaches onFailure as it is, and a span by its name', async () => {
  const thrown = runInNewContext('new TypeError("no route")')
  const exporter = new InMemorySpanExporter()
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer('test')
  const client = await open({ send: () => Promise.reject(thrown) }, { tracer })
  const errors = []
  await client.index('notes').bulk([{ text: 'tea' }], { onFailure: ({ error }) => errors.push(error) })
  expect(errors[0]).toBe(thrown)
  expect(exporter.getFinishedSpans()[0].attributes['error.type']).toBe('TypeError')
})

test.each([
  ['Object.assign(new Error("disk full"), { syscall: "write" })', 'i_o_exception', /^disk full$/],
  ['new RangeError("Invalid string length")', 'illegal_argument_exception', /too large/],
])('the engine knows %s', (source, type, reason) => {
  expect(toEngineError(runInNewContext(source))).toMatchObject({ type, message: expect.stringMatching(reason) })
})

test.each([
  ['a promise', (start) => new (runInNewContext('Promise'))(start)],
  // biome-ignore lint/suspicious/noThenProperty: a query builder is such an object
  ['a thenable that starts only when it is awaited', (start) => ({ then: start })],
])('bulk waits for %s from a callback, and rejects if that does', async (_name, later) => {
  const notes = (await open('memory:')).index('notes')
  let runs = 0
  await notes.bulk([{ text: 'tea' }], { onSuccess: () => later((resolve) => setTimeout(() => resolve(++runs), 20)) })
  expect(runs).toBe(1)
  const onSuccess = () => later((_resolve, reject) => reject(new Error('no such table')))
  await expect(notes.bulk([{ text: 'tea' }], { onSuccess })).rejects.toThrow('no such table')
})
