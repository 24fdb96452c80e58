import { promisify } from 'node:util'
import { gzip, gzipSync, unzip } from 'node:zlib'
import type { ApiResponse } from '../../protocol/message.js'
import { EngineError, illegalArgument } from '../errors.js'

/** The most that a request's body may be, before and after it is inflated. It is Elasticsearch's default. */
export const MAX_BODY_BYTES = 100 * 1024 * 1024

/** A reply up to this size is compressed on the spot: the trip to the thread pool would take longer. */
const SMALL_REPLY = 32 * 1024
const QUICK = { level: 1 }

export function bodyTooLarge(): EngineError {
  const reason = `The request's body is over the limit of ${MAX_BODY_BYTES >> 20} MB. Send it in several smaller requests.`
  return new EngineError('content_too_long_exception', reason, { status: 413 })
}

export async function inflateBody(body: Buffer, encoding: string): Promise<Buffer> {
  const name = encoding.trim().toLowerCase()
  if (name === 'identity' || name === '') return body
  if (!/^(x-)?(gzip|deflate)$/.test(name))
    throw illegalArgument(`Content-Encoding [${encoding}] is not supported: use gzip`)
  try {
    return await promisify(unzip)(body, { maxOutputLength: MAX_BODY_BYTES, chunkSize: 256 * 1024 })
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    if (code === 'ERR_BUFFER_TOO_LARGE') throw bodyTooLarge()
    throw illegalArgument(`The body is not the ${name} that its Content-Encoding says: ${message}`)
  }
}

export function acceptsGzip(acceptEncoding: string | undefined): boolean {
  return acceptEncoding !== undefined && /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(acceptEncoding)
}

export async function compressReply({ status, headers, body }: ApiResponse): Promise<ApiResponse> {
  const compressed = body.length <= SMALL_REPLY ? gzipSync(body, QUICK) : await promisify(gzip)(body, QUICK)
  return { status, headers: { ...headers, 'content-encoding': 'gzip' }, body: compressed }
}
