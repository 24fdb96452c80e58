import { gunzipSync, gzipSync } from 'node:zlib'
import { parseJson } from '../../src/engine/json/parse.js'
import { stringifyJson } from '../../src/engine/json/stringify.js'
import { isArray, isObject, type Json, type JsonObject } from '../../src/engine/json/value.js'
import type { ApiRequest, ApiResponse } from '../../src/protocol/message.js'
import type { Case, RecordedRequest, Step, Topic } from './cases.js'
import { differences, show, without } from './compare.js'

export type Send = (request: ApiRequest) => Promise<ApiResponse>

const OWN_NAME = /\bcf-[\w.-]*\w/g
const TEMPLATE_PATH = /^\/_(index_|component_)?template\/cf-[a-z0-9_.-]+/
/** OpenSearch sends this where Elasticsearch would not. */
const OPENSEARCH_ONLY = ['terminated_early']

/** Plays the cases of one topic against one back end. */
export class Replay {
  private readonly loaded = new Set<string>()
  private readonly sharedNames: Set<string>

  constructor(
    private readonly topic: Topic,
    private readonly send: Send,
  ) {
    this.sharedNames = namesIn([...topic.dataSets.values()].flat())
  }

  /** Returns what differs in the first step that differs. */
  async run({ needs = [], setup = [], steps, source }: Case): Promise<string[]> {
    for (const name of needs.filter((needed) => !this.loaded.has(needed))) {
      await this.setUp(this.topic.dataSets.get(name) ?? [])
      this.loaded.add(name)
    }
    try {
      await this.setUp(setup)
      return await this.runSteps(steps, source === 'opensearch' ? OPENSEARCH_ONLY : [])
    } finally {
      await this.undo([...setup, ...steps], this.sharedNames)
    }
  }

  /** Deletes the data sets. */
  async close(): Promise<void> {
    for (const name of this.loaded) await this.undo(this.topic.dataSets.get(name) ?? [], new Set())
  }

  private async runSteps(steps: readonly Step[], foreign: readonly string[]): Promise<string[]> {
    const saved = new Map<string, Json>()
    for (const step of steps) {
      const request = fill(step, saved) as Step
      const { status, answer, headers } = await this.exchange(request)
      const problems =
        status === step.status
          ? [...differences(step.answer, without(answer, [...(step.ignore ?? []), ...foreign]), step.exact ?? false)]
          : [`status: expected ${step.status}, got ${status} ${show(answer)}`]
      for (const [name, value] of Object.entries(step.answer_headers ?? {})) {
        problems.push(...differences(value, headers[name.toLowerCase()], true, name))
      }
      if (problems.length > 0) return [describe(request), ...problems.slice(0, 5)]
      for (const [name, path] of Object.entries(step.save ?? {})) saved.set(name, pick(answer, path))
    }
    return []
  }

  private async setUp(requests: readonly RecordedRequest[]): Promise<void> {
    for (const request of requests) {
      const { status, answer } = await this.exchange(request)
      if (status >= 300 || (isObject(answer) && answer.errors)) {
        throw new Error(`Set-up failed: ${describe(request)} gave ${status} ${show(answer)}`)
      }
    }
  }

  /** Deletes by exact name, so it needs no feature that the requests themselves do not. */
  private async undo(requests: readonly RecordedRequest[], keep: ReadonlySet<string>): Promise<void> {
    for (const name of [...namesIn(requests)].sort()) {
      if (!keep.has(name)) await this.exchange({ method: 'DELETE', path: `/${name}` })
    }
    for (const { method, path, body } of requests.toReversed()) {
      const template = method === 'PUT' || method === 'POST' ? TEMPLATE_PATH.exec(path) : null
      if (template) await this.exchange({ method: 'DELETE', path: template[0] })
      else if (method === 'PUT' && path.startsWith('/_cluster/settings')) {
        await this.exchange({ method, path, body: mapValues(body, (scope) => mapValues(scope, () => null)) })
      }
    }
  }

  private async exchange(request: RecordedRequest) {
    const response = await this.send(encode(request))
    return { status: response.status, headers: response.headers, answer: decode(response) }
  }
}

function encode({ method, path, headers: given = {}, body, lines, text }: RecordedRequest): ApiRequest {
  const content =
    lines?.map((line) => `${stringifyJson(line)}\n`).join('') ??
    text ??
    (body === undefined ? body : stringifyJson(body))
  const headers = Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]))
  if (content !== undefined) headers['content-type'] ??= lines ? 'application/x-ndjson' : 'application/json'
  return {
    method,
    path: path.replace(/[^\w.~/?&=%,*:+-]+/g, encodeURIComponent),
    headers,
    body: content !== undefined && headers['content-encoding'] === 'gzip' ? gzipSync(content) : content,
  }
}

function decode({ headers, body }: ApiResponse): Json {
  if (body.length === 0) return null
  const text = Buffer.from(headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body).toString()
  if (!headers['content-type']?.includes('json')) {
    return text
      .replace(/\n$/, '')
      .split('\n')
      .map((line) => line.trim().split(/\s+/).join(' '))
  }
  // The engine's own reader allows comments, which no client's does.
  JSON.parse(text)
  return parseJson(text, 'verbatim')
}

/** Puts saved values in place of `{{name}}`. A string that is only a placeholder takes the value's type. */
function fill(value: Json, saved: ReadonlyMap<string, Json>): Json {
  if (saved.size === 0) return value
  if (isArray(value)) return value.map((item) => fill(item, saved))
  if (isObject(value)) return mapValues(value, (item) => fill(item, saved))
  if (typeof value !== 'string') return value
  const whole = saved.get(/^\{\{(\w+)\}\}$/.exec(value)?.[1] ?? '')
  return whole ?? value.replace(/\{\{(\w+)\}\}/g, (placeholder, name) => String(saved.get(name) ?? placeholder))
}

function pick(answer: Json, path: string): Json {
  const value = path
    .split('.')
    .reduce<Json | undefined>((parent, key) => (parent as JsonObject | undefined)?.[key], answer)
  if (value === undefined) throw new Error(`Cannot save ${path} from ${show(answer)}`)
  return value
}

function mapValues(object: Json | undefined, change: (value: Json) => Json): JsonObject {
  return Object.fromEntries(Object.entries(object ?? {}).map(([key, value]) => [key, change(value)]))
}

function namesIn(requests: readonly RecordedRequest[]): Set<string> {
  return new Set(stringifyJson(requests.map((request) => ({ ...request, answer: null }))).match(OWN_NAME))
}

function describe({ method, path, body, lines, text }: RecordedRequest): string {
  return `${method} ${path} ${show(body ?? lines ?? text ?? '')}`
}
