import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { Engine } from '../../src/engine/engine.js'
import { listen } from '../../src/server/http-server.js'
import { sendOverHttp } from '../support/api.js'
import { loadTopics } from './cases.js'
import { Replay, type Send } from './replay.js'

interface Backend {
  send: Send
  close(): Promise<void>
}

async function inProcess(): Promise<Backend> {
  const engine = await Engine.open()
  return { send: (request) => engine.handle(request), close: () => engine.close() }
}

async function overHttp(): Promise<Backend> {
  const folder = mkdtempSync(join(tmpdir(), 'limber-conformance-'))
  const engine = await Engine.open({ folder })
  const server = await listen((request) => engine.handle(request), { port: 0, host: '127.0.0.1' })
  return {
    send: (request) => sendOverHttp(server.url, request),
    async close() {
      await server.close()
      await engine.close()
      rmSync(folder, { recursive: true })
    },
  }
}

const topics = loadTopics()

describe.each([
  ['in process, in memory', inProcess],
  ['over HTTP, on disk', overHttp],
])('%s', (_name, open) => {
  let backend: Backend
  beforeAll(async () => {
    backend = await open()
  })
  afterAll(() => backend.close())

  describe.each(topics)('$name', (topic) => {
    const replay = new Replay(topic, (request) => backend.send(request))
    afterAll(() => replay.close())

    for (const recorded of topic.cases) {
      test(recorded.name, async () => {
        expect(await replay.run(recorded)).toEqual([])
      })
    }
  })
})
