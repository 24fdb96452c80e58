import { basename, extname } from 'node:path'
import { fieldNamedIn } from '../client/bulk/bulk-error.js'
import type { Client } from '../client/client.js'
import { ResponseError } from '../protocol/errors.js'
import { JsonText } from '../protocol/json.js'
import type { FieldMapping } from '../protocol/replies.js'
import { ContentIds } from './content-ids.js'
import { CsvReader } from './csv-reader.js'
import { FieldProfiles } from './field-profile.js'
import { ImportTarget } from './import-target.js'
import { NdjsonReader } from './ndjson-reader.js'
import type { Problem, RecordReader } from './records.js'
import { FileError, type SourceFile } from './source-file.js'

export interface Rejection extends Problem {
  readonly line: number
}

export interface ImportOptions {
  /** Default: the file's name. */
  readonly index?: string
  /** The field that holds each record's id. Default: `_id` where a record has one, else a digest of the record. */
  readonly id?: string
  /** Leaves the index alone if this very file was loaded into it whole before. */
  readonly skipUnchanged?: boolean
  readonly signal?: AbortSignal
  readonly onRejected: (rejection: Rejection) => void
  /** Told of what was read in a way that the user may not expect. */
  readonly onNote: (note: string) => void
  readonly onProgress: (stage: 'reading' | 'loading', fraction: number) => void
}

/** The records of the file are `indexed + rejected`. */
export interface ImportResult {
  readonly index: string
  readonly skipped: boolean
  readonly indexed: number
  /** Those of `indexed` that took the place of a document with their id. */
  readonly replaced: number
  readonly rejected: number
  /** In the index, afterwards. */
  readonly documents: number
}

class LocatedDocument extends JsonText {
  constructor(
    json: string,
    readonly line: number,
  ) {
    super(json)
  }
}

/**
 * Loads a CSV or NDJSON file, and resolves when it is searchable. The whole file is read once before anything is
 * written, so the guessed mapping fits its last record as well as its first, and an unreadable file changes nothing.
 */
export async function importFile(client: Client, file: SourceFile, options: ImportOptions): Promise<ImportResult> {
  const index = options.index ?? indexNameFor(file.path)
  const target = new ImportTarget(client, index)
  const name = basename(file.path)
  const fingerprint = `${await file.digest()}:${options.id ?? ''}`
  const known = await target.fingerprintOf(name)
  if (options.skipUnchanged && known === fingerprint) {
    const documents = await client.index(index).count()
    if (documents > 0) return { index, skipped: true, indexed: 0, replaced: 0, rejected: 0, documents }
  }

  const reader = readerFor(file)
  const profiles = await profile(file, reader, options)
  const properties = await target.prepare(profiles.properties())
  for (const note of [...profiles.doubts(), ...(reader.notes?.() ?? [])]) options.onNote(note)
  if (known !== undefined) await target.record(name, undefined)
  const counts = await load(client, index, { file, reader, properties }, options)
  if (counts.rejected === 0) await target.record(name, fingerprint)
  return { index, skipped: false, ...counts, documents: await client.index(index).count() }
}

export function indexNameFor(path: string): string {
  const stem = basename(path, extname(path)).normalize().toLowerCase()
  return stem.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-').replace(/^[-_.]+|-+$/g, '') || 'data'
}

function readerFor(file: SourceFile): RecordReader {
  const extension = extname(file.path).toLowerCase()
  const start = file.sample.trimStart()
  if (/^<[?!a-z]/i.test(start)) throw new FileError(file.path, undefined, 'it is XML or HTML. Give CSV or NDJSON.')
  const isJson = /^\.(nd)?jsonl?$/.test(extension) || /^(\[\s*)?\{\s*["}]/.test(start)
  return isJson ? new NdjsonReader(file) : new CsvReader(file)
}

async function profile(file: SourceFile, reader: RecordReader, options: ImportOptions): Promise<FieldProfiles> {
  const profiles = new FieldProfiles()
  let firstBad: FileError | undefined
  let good = 0
  for await (const records of reader.records()) {
    options.signal?.throwIfAborted()
    for (const record of records) {
      if (record.problem) {
        firstBad ??= new FileError(
          file.path,
          record.line,
          `${record.problem.reason}. No record of the file could be read.`,
        )
        continue
      }
      reader.profile(record, profiles)
      good++
    }
    options.onProgress('reading', file.bytesRead / file.size)
  }
  if (good === 0) throw firstBad ?? new FileError(file.path, undefined, 'it has a header and no records.')
  const fields = profiles.paths()
  if (options.id !== undefined && !fields.includes(options.id)) {
    throw new FileError(
      file.path,
      undefined,
      `there is no field "${options.id}" to take ids from. It has: ${fields.slice(0, 30).join(', ')}.`,
    )
  }
  return profiles
}

async function load(
  client: Client,
  index: string,
  {
    file,
    reader,
    properties,
  }: { file: SourceFile; reader: RecordReader; properties: Readonly<Record<string, FieldMapping>> },
  { id: idField, signal, onRejected, onProgress }: ImportOptions,
): Promise<Pick<ImportResult, 'indexed' | 'replaced' | 'rejected'>> {
  const counts = { indexed: 0, replaced: 0, rejected: 0 }
  const reject = (line: number, problem: Problem): void => {
    counts.rejected++
    onRejected({ line, ...problem })
  }
  const contentIds = new ContentIds()
  const indexer = client.index(index).bulkIndexer({
    refresh: true,
    signal,
    onSuccess({ result }) {
      counts.indexed++
      if (result.result === 'updated') counts.replaced++
    },
    onFailure: ({ document, error, id }) => reject((document as LocatedDocument).line, problemOf(error, id, idField)),
  })
  try {
    for await (const records of reader.records()) {
      for (const record of records) {
        const prepared = record.problem ?? reader.prepare(record.content, properties, idField ?? '_id')
        if ('reason' in prepared) reject(record.line, prepared)
        else if (idField !== undefined && prepared.id === undefined)
          reject(record.line, { field: idField, reason: 'it has no id' })
        else {
          const id = (prepared.id ?? contentIds.next(prepared.json)) as string
          await indexer.add({ id, document: new LocatedDocument(prepared.json, record.line) })
        }
      }
      onProgress('loading', file.bytesRead / file.size)
    }
  } finally {
    await indexer.close()
  }
  return counts
}

/** Throws what is no fault of the record, such as a server that is gone, which ends the import. */
function problemOf(error: Error, id: string | undefined, idField = '_id'): Problem {
  if (id === undefined) return { field: idField, reason: error.message }
  if (!(error instanceof ResponseError) || ![400, 409, 413].includes(error.status)) throw error
  // The server's position is within the one record, and the id may be one that the user has never seen.
  const reason = error.message.replace(/^\w+: (\[\d+:\d+\] )?| in document with id '.*?'/g, '')
  return { field: fieldNamedIn(error), reason }
}
