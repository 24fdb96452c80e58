import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { request as httpRequest } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'
import { Engine, type EngineOptions } from '../../src/engine/engine.js'
import type { ApiRequest, ApiResponse } from '../../src/protocol/message.js'

/** Sends a request just as it is, with no header added and nothing decoded. */
export function sendOverHttp(url: string, { method, path, headers, body, signal }: ApiRequest): Promise<ApiResponse> {
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) }
  return new Promise((resolve, reject) => {
    httpRequest(url, { method, path, headers: { ...headers, ...length }, signal }, (response) => {
      const { statusCode: status = 0, headers: received } = response
      buffer(response).then(
        (content) => resolve({ status, headers: received as ApiResponse['headers'], body: content }),
        reject,
      )
    })
      .on('error', reject)
      .end(body)
  })
}

/** A folder that is removed when the test ends. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'limber-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** A temporary copy of an open data folder, as a kill would leave it at this moment. */
export function copyAsKilled(folder: string): string {
  const copy = () => {
    const target = temporaryFolder()
    cpSync(folder, target, { recursive: true, filter: (path) => !path.endsWith('.lock') })
    return target
  }
  try {
    return copy()
  } catch {
    // A rename or a removal was under way. No other can start while this thread is busy.
    return copy()
  }
}

/** Gives `call('PUT /books/_doc/1', document)`. An array goes as NDJSON. */
export function callerOf(engine: Pick<Engine, 'handle'>) {
  return async (line: string, content?: object) => {
    const [method, path] = line.split(' ')
    const body = Array.isArray(content)
      ? content.map((item) => `${JSON.stringify(item)}\n`).join('')
      : JSON.stringify(content)
    const response = await engine.handle({ method, path, headers: { 'content-type': 'application/json' }, body })
    return { status: response.status, body: response.body.length > 0 ? JSON.parse(String(response.body)) : undefined }
  }
}

/** An engine that is closed when the test ends. */
export async function openEngine(options?: EngineOptions) {
  const engine = await Engine.open(options)
  onTestFinished(() => engine.close())
  return { engine, call: callerOf(engine) }
}
