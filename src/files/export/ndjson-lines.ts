import type { VerbatimDocument } from './stored-documents.js'

/** Each document as it is stored, with `_id` and any `_routing` put before its own members. */
export async function* ndjsonLines(documents: AsyncIterable<VerbatimDocument>): AsyncGenerator<string> {
  for await (const { id, routing, source } of documents) {
    const identity = JSON.stringify({ _id: id, _routing: routing }).slice(0, -1)
    const members = source.slice(1).trimStart()
    yield `${identity}${members === '}' ? '' : ','}${members}\n`
  }
}
