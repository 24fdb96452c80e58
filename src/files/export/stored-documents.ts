import type { Client } from '../../client/client.js'
import { connect } from '../../client/connect.js'
import { LimberError, ResponseError } from '../../protocol/errors.js'
import { exactJson, type JsonCodec } from '../../protocol/json.js'
import type { Transport } from '../../transport/transport.js'

/** A document as the server keeps it. */
export interface VerbatimDocument {
  readonly id: string
  readonly routing: string | undefined
  /** JSON on one line, with its numbers spelt and its keys ordered as they were stored. */
  readonly source: string
}

export interface Selection {
  readonly query?: object
  /** Names or patterns. All by default. */
  readonly fields?: readonly string[]
  readonly signal?: AbortSignal
}

/** A hit lies in an array, in `hits`, in the reply. */
const HIT_DEPTH = 4
const SOURCE_KEY = '"_source":'

/** Every document that the selection picks, from one snapshot of all that was written so far, in the index's order. */
export async function* storedDocuments(
  client: Client,
  index: string,
  { query, fields, signal }: Selection,
): AsyncGenerator<VerbatimDocument> {
  await client.api.indices.refresh({ index }, { signal }).catch((error) => {
    // Someone who may only read gets what has been refreshed.
    if (!(error instanceof ResponseError && error.status === 403)) throw error
  })
  // Elasticsearch 9 leaves vectors out unless a filter names them. A filter respells numbers, so it is not the default.
  const mappings = exactJson.stringify(await client.api.indices.getMapping({ index }, { signal }))
  const _source = fields ?? (/"type":"(dense|sparse)_vector"/.test(mappings) ? ['*'] : undefined)
  const verbatim = await connect(transportOf(client), { json: keepingSources, retry: { retries: 0 } })
  for await (const hit of verbatim.index(index).scan({ query, _source } as never, { signal })) {
    const source: unknown = hit._source
    if (typeof source !== 'string')
      throw new LimberError(`"${hit._index}" keeps no _source, so its documents cannot be read.`)
    yield { id: hit._id, routing: hit._routing, source }
  }
}

function transportOf(client: Client): Transport {
  return { send: ({ method, path, body, signal }) => client.request({ method, path, body }, { raw: true, signal }) }
}

/** Reads a search's reply with each hit's `_source` as a string of its JSON. */
const keepingSources: JsonCodec = {
  stringify: exactJson.stringify,
  parse(text) {
    let quoted = ''
    let copied = 0
    for (const [start, end] of sourceSpans(text)) {
      // A line break in JSON can only be a blank between tokens.
      quoted += text.slice(copied, start) + JSON.stringify(text.slice(start, end).replace(/[\r\n]+/g, ' '))
      copied = end
    }
    return exactJson.parse(quoted + text.slice(copied))
  },
}

function sourceSpans(text: string): [start: number, end: number][] {
  const spans: [number, number][] = []
  let depth = 0
  let isSourceNext = false
  let start = 0
  for (let place = 0; place < text.length; place++) {
    const character = text[place]
    if (character === '"') {
      if (depth === HIT_DEPTH) isSourceNext = text.startsWith(SOURCE_KEY, place)
      for (place++; place < text.length && text[place] !== '"'; place++) if (text[place] === '\\') place++
    } else if (character === '{' || character === '[') {
      if (depth++ === HIT_DEPTH) start = place
    } else if ((character === '}' || character === ']') && --depth === HIT_DEPTH && isSourceNext) {
      spans.push([start, place + 1])
      isSourceNext = false
    }
  }
  return spans
}
