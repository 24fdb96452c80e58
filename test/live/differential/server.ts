import { Engine } from '../../../src/engine/engine.js'
import { parseJson } from '../../../src/engine/json/parse.js'
import { stringifyJson } from '../../../src/engine/json/stringify.js'

export interface Step {
  method: string
  path: string
  body?: unknown
  lines?: unknown[]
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
