import type { Client } from '../../client/client.js'
import { csvLines } from './csv-lines.js'
import { ndjsonLines } from './ndjson-lines.js'
import { type Selection, type StoredDocument, storedDocuments } from './stored-documents.js'
import { inPieces } from './write-file.js'

export { writeFileAtomically } from './write-file.js'

export interface ExportOptions extends Selection {
  readonly format: 'ndjson' | 'csv'
  readonly delimiter?: string
}

/** The text of an export, read from the server as it is taken, and how many documents it has had so far. */
export function exportText(
  client: Client,
  index: string,
  options: ExportOptions,
): { pieces: AsyncIterable<string>; count(): number } {
  let count = 0
  async function* read(): AsyncGenerator<StoredDocument> {
    count = 0
    for await (const document of storedDocuments(client, index, options)) {
      count++
      yield document
    }
  }
  const lines = options.format === 'csv' ? csvLines(read, options) : ndjsonLines(read())
  return { pieces: inPieces(lines), count: () => count }
}
