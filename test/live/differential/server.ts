import { Engine } from '../../../src/engine/engine.js'
import { parseJson } from '../../../src/engine/json/parse.js'
import { stringifyJson } from '../../../src/engine/json/stringify.js'

export interface Step {
  method: string
  path: string
  body?: unknown
  lines?: unknown[]
  /** It changes what later steps see, so it is sent only once. */
  writes?: boolean
  /** The request that follows from an answer, such as for the next page. Each side follows its own answers. */
  next?(answer: Answer, step: Step): Step | undefined
  /** The part of a successful answer to compare, where the rest is known to differ. */
  compared?(body): unknown
}

export interface Answer {
  status: number
  body
}

/** Either side of a comparison. */
export type Server = (step: Step) => Promise<Answer>

function encode({ method, path, body, lines }: Step) {
  const text = lines ? lines.map((line) => `${stringifyJson(line)}\n`).join('') : body && stringifyJson(body)
  return { method, path, body: text, headers: { 'content-type': 'application/json' } }
}

const decode = (status: number, text: string): Answer => ({ status, body: text ? parseJson(text) : null })

/** A step and all that follow from it, as one answer. */
export async function converse(server: Server, step: Step): Promise<Answer> {
  const answer = await server(step)
  if (answer.status >= 400) return answer
  const body = step.compared ? step.compared(answer.body) : answer.body
  const next = step.next?.(answer, step)
  return { status: answer.status, body: next ? { ...body, next: await converse(server, next) } : body }
}

export function realServer(url: string): Server {
  return async (step) => {
    const { path, ...request } = encode(step)
    const response = await fetch(url + path, request)
    return decode(response.status, await response.text())
  }
}

export async function embeddedServer(): Promise<{ server: Server; close(): Promise<void> }> {
  const engine = await Engine.open()
  const server: Server = async (step) => {
    const { status, body } = await engine.handle(encode(step))
    return decode(status, Buffer.from(body).toString())
  }
  return { server, close: () => engine.close() }
}

/** OpenSearch with Elasticsearch's scores, and without what only it sends. */
export function openSearchServer(url: string): Server {
  const server = realServer(url)
  return async (step) => {
    const settings = step.body?.settings && { ...step.body.settings, 'similarity.default.type': 'LegacyBM25' }
    const answer = await server(settings ? { ...step, body: { ...step.body, settings } } : step)
    delete answer.body?.terminated_early
    return answer
  }
}
