import { ConnectionError, ResponseError } from '../protocol/errors.js'
import { exactJson } from '../protocol/json.js'
import type { Api } from './model/api.js'
import type { RawRequest } from './model/console-request.js'

export interface RawReply {
  readonly status: number
  readonly isJson: boolean
  readonly text: string
}

/** It keeps a reverse proxy's prefix, and drops any login that the page was opened with. */
export const SERVER_URL = location.origin + location.pathname.replace(/\/_ui$/, '')

export async function send({ path, ...request }: RawRequest, signal: AbortSignal): Promise<RawReply> {
  try {
    const response = await fetch(SERVER_URL + path, { ...request, signal, cache: 'no-store' })
    const isJson = /[/+]json/.test(response.headers.get('content-type') ?? '')
    return { status: response.status, isJson, text: await response.text() }
  } catch (cause) {
    signal.throwIfAborted()
    throw new ConnectionError(`${SERVER_URL} did not answer. Check that the server is still running.`, {
      sent: true,
      cause,
    })
  }
}

/** The API, for as long as its replies are wanted. */
export function apiUntil(signal: AbortSignal): Api {
  return async <Reply>(path: string, body?: object): Promise<Reply> => {
    const isLines = Array.isArray(body)
    const { status, isJson, text } = await send(
      {
        method: body ? 'POST' : 'GET',
        path,
        headers: { 'content-type': isLines ? 'application/x-ndjson' : 'application/json' },
        body: body && (isLines ? body : [body]).map((line) => `${exactJson.stringify(line)}\n`).join(''),
      },
      signal,
    )
    const reply = isJson ? exactJson.parse(text) : text
    if (status >= 300 || !isJson) throw new ResponseError(status, reply)
    return reply as Reply
  }
}
