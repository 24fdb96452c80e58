import type { Client } from '../../client/client.js'
import { csvLines } from './csv-lines.js'
import { ndjsonLines } from './ndjson-lines.js'
import { type Selection, storedDocuments, type VerbatimDocument } from './stored-documents.js'

const PIECE_LENGTH = 64 * 1024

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
  async function* read(): AsyncGenerator<VerbatimDocument> {
    count = 0
    for await (const document of storedDocuments(client, index, options)) {
      count++
      yield document
    }
  }
  const lines = options.format === 'csv' ? csvLines(read, options) : ndjsonLines(read())
  return { pieces: inPieces(lines), count: () => count }
}

/** Joins lines into pieces that are worth a write each. */
async function* inPieces(lines: AsyncIterable<string>): AsyncGenerator<string> {
  let piece = ''
  for await (const line of lines) {
    piece += line
    if (piece.length < PIECE_LENGTH) continue
    yield piece
    piece = ''
  }
  if (piece !== '') yield piece
}
