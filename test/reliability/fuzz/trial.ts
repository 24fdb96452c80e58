import { setTimeout } from 'node:timers/promises'
import { Engine } from '../../../src/engine/engine.js'
import { stringifyJson } from '../../../src/engine/json/stringify.js'
import type { ApiRequest, ApiResponse } from '../../../src/protocol/message.js'
import type { RecordedRequest } from '../../conformance/cases.js'
import type { Random } from '../../support/random.js'

/** Runs one input. `attempt` returns what is wrong with the outcome, if anything. */
export type Trial = (input: string, attempt: () => Promise<string | undefined>) => Promise<void>

/** Plays one round, which depends on nothing but its random source. */
export type Fuzzer = (random: Random, trial: Trial) => Promise<void>

type Send = (request: RecordedRequest) => Promise<void>

const JAVASCRIPT_WORDS =
  /is not a function|Cannot (read|set) propert|Cannot (convert|mix) (undefined|object|BigInt)|is not iterable|call stack size|Invalid (array|string|typed array) length|Invalid time value|\[object Object\]|\bundefined\b|native code/
/** These may rightly wait for something that never comes. */
const WAITS = /wait_for|health/
const HELD_ID = /limber_[\w-]{32}/

/** Gives the work a fresh engine, each of whose replies is judged. */
export async function withEngine(trial: Trial, work: (send: Send) => Promise<void>): Promise<void> {
  const engine = await Engine.open()
  let heldId = ''
  await work(async (recorded) => {
    const request = encode(recorded, heldId)
    await trial(`${request.method} ${request.path} ${request.body ?? ''}`, async () => {
      const response = await answer(engine, request)
      if (!response) return undefined
      heldId = HELD_ID.exec(String(response.body))?.[0] ?? heldId
      return faultOf(request, response)
    })
  })
  await engine.close()
}

function encode({ method, path, body, lines, text }: RecordedRequest, heldId: string): ApiRequest {
  const content =
    text ?? lines?.map((line) => `${stringifyJson(line)}\n`).join('') ?? (body === undefined ? '' : stringifyJson(body))
  const filled = (template: string) => template.replace(/\{\{\w+\}\}/g, heldId)
  return { method, path: `${filled(path)}${path.includes('?') ? '&' : '?'}error_trace`, body: filled(content) }
}

async function answer(engine: Engine, request: ApiRequest): Promise<ApiResponse | undefined> {
  if (!WAITS.test(request.path)) return engine.handle(request)
  const caller = new AbortController()
  const response = await Promise.race([engine.handle({ ...request, signal: caller.signal }), setTimeout(20, undefined)])
  caller.abort()
  return response
}

function faultOf(request: ApiRequest, { status, headers, body }: ApiResponse): string | undefined {
  if (body.length === 0 || !headers['content-type'].includes('json'))
    return status >= 500 ? `status ${status}: ${body}` : undefined
  const reply = JSON.parse(String(body))
  const isOutgrown = reply.error?.stack_trace?.startsWith('RangeError')
  if (status >= 500 || isOutgrown)
    return `status ${status}: ${reply.error?.stack_trace?.split('\n', 4).join('') ?? body}`
  // A request that reaches no route gets a plain sentence, as from Elasticsearch.
  if (typeof reply.error === 'object' && status >= 400 && !reply.error.type) return 'an error without a type'
  const parts = [reply.items, reply.responses, reply.docs, reply.failures].filter(Array.isArray).flat()
  for (const part of [reply, ...parts.map((item) => item.index ?? item.create ?? item.update ?? item)]) {
    if (part.status >= 500) return `an item with status ${part.status}: ${JSON.stringify(part.error)}`
    for (let error = part.error; error; error = error.caused_by) {
      const words = JAVASCRIPT_WORDS.exec(error.reason ?? '')?.[0]
      if (words && !`${request.path} ${request.body}`.includes(words)) return `JavaScript's words: ${error.reason}`
    }
  }
  return undefined
}
