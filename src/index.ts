import type { Client } from './client/client.js'
import type { CopyOptions, CopyResult } from './files/copy/copy.js'
import type { ImportOptions, ImportResult, Rejection } from './files/import/import-types.js'

export { connect } from './client/connect.js'
export * from './client/exports.js'
export type { CopyOptions, CopyResult, ImportOptions, ImportResult, Rejection }

/**
 * Loads CSV, TSV, JSON, NDJSON or XLSX from a path or a stream, gzipped or not, and resolves when it is searchable.
 * Bad records are counted in the result, and the rest are loaded. A file that is unreadable or ambiguous rejects
 * before anything is written.
 */
export async function importFile(
  client: Client,
  file: string | AsyncIterable<Uint8Array | string>,
  options?: ImportOptions,
): Promise<ImportResult> {
  return (await import('./files/import/import-file.js')).importFile(client, file, options)
}

/** Copies indices with their settings, mappings, aliases, templates and ids. The result says what could not be. */
export async function copy(from: Client, to: Client, options?: CopyOptions): Promise<CopyResult> {
  return (await import('./files/copy/copy.js')).copy(from, to, options)
}
