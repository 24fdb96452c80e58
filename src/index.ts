import type { Client } from './client/client.js'
import type { FieldDefinitions } from './client/mapping/field-type.js'
import type { CopyOptions, CopyResult } from './files/copy/copy.js'
import type { ImportOptions, ImportRejection, ImportResult } from './files/import/import-types.js'
import type { Sync, SyncComparison, SyncOptions, SyncProgress, SyncRejection } from './sync/sync-types.js'

export { connect } from './client/connect.js'
export * from './client/exports.js'
export type {
  CopyOptions,
  CopyResult,
  ImportOptions,
  ImportRejection,
  ImportResult,
  Sync,
  SyncComparison,
  SyncOptions,
  SyncProgress,
  SyncRejection,
}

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

/**
 * Loads a table of PostgreSQL, MySQL or MongoDB into an index, and then follows the database's log of changes. It
 * resolves once the checks have passed and the work has begun. A later call goes on where this one stopped.
 */
export async function sync<Fields extends FieldDefinitions = FieldDefinitions, Row = Record<string, unknown>>(
  client: Client,
  url: string,
  options: SyncOptions<Fields, Row>,
): Promise<Sync> {
  return (await import('./sync/sync.js')).sync(client, url, options as SyncOptions)
}

/**
 * Compares every row with its document, given the options of their `sync`, which may be running. With `repair` it
 * mends what differs, and deletes the documents that have no row.
 */
export async function verifySync<Fields extends FieldDefinitions = FieldDefinitions, Row = Record<string, unknown>>(
  client: Client,
  url: string,
  options: SyncOptions<Fields, Row> & { readonly repair?: boolean },
): Promise<SyncComparison[]> {
  return (await import('./sync/verify.js')).verifySync(client, url, options as SyncOptions)
}

/** Drops the checkpoint of a stopped `sync`, and what it made in the database, and names each. The index stays. */
export async function removeSync<Fields extends FieldDefinitions = FieldDefinitions, Row = Record<string, unknown>>(
  client: Client,
  url: string,
  options: SyncOptions<Fields, Row>,
): Promise<string[]> {
  return (await import('./sync/remove.js')).removeSync(client, url, options as SyncOptions)
}
