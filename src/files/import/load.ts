import { fieldNamedIn } from '../../client/bulk/bulk-error.js'
import type { BulkFailure } from '../../client/bulk/bulk-types.js'
import type { Client } from '../../client/client.js'
import { ResponseError, UsageError } from '../../protocol/errors.js'
import { JsonText } from '../../protocol/json.js'
import type { Analysis } from './analysis.js'
import { ContentIds } from './content-ids.js'
import type { ImportOptions, ImportRejection, ImportResult } from './import-types.js'
import type { Properties } from './mapping/properties.js'
import type { Problem } from './readers/records.js'
import { RejectsFile } from './rejects-file.js'
import { RepeatedIds } from './repeated-ids.js'

export type Loaded = Pick<ImportResult, 'read' | 'indexed' | 'rejected' | 'repeatedIds' | 'rejections' | 'notes'>

const MOST_REJECTIONS_KEPT = 100

/** Tens of thousands are under way at once, so it keeps no more than a rejection needs. */
class LocatedDocument extends JsonText {
  declare text: string

  constructor(
    json: string,
    readonly line: number,
    readonly original: string,
  ) {
    super(json)
  }
}

/** The second reading of a file, which sends its records to the index. A dry run does all but send them. */
export async function load(
  client: Client,
  target: { readonly index: string; readonly properties: Properties },
  analysis: Analysis,
  { id: idField, dryRun, rejects: rejectsPath, signal, onRejected, onProgress }: ImportOptions,
): Promise<Loaded> {
  const { file, reader } = analysis
  const prepare = analysis.preparerFor(target.properties)
  const rejects = rejectsPath === undefined || dryRun ? undefined : new RejectsFile(rejectsPath, reader.heading)
  const rejections: ImportRejection[] = []
  let [read, rejected] = [0, 0]
  const reject = (line: number, text: string, problem: Problem): void => {
    const rejection = { file: file.name, line, ...problem }
    if (rejected++ < MOST_REJECTIONS_KEPT) rejections.push(rejection)
    rejects?.add(text)
    onRejected?.(rejection)
  }
  const [contentIds, repeats] = [new ContentIds(), new RepeatedIds()]
  const indexer = client.index(target.index).bulkIndexer({
    signal,
    onFailure(failure) {
      const { line, original } = failure.document as LocatedDocument
      reject(line, original, problemOf(failure, idField))
    },
  })

  async function sendAll(): Promise<void> {
    for await (const records of reader.records()) {
      signal?.throwIfAborted()
      read += records.length
      for (const record of records) {
        const { line } = record
        const prepared = analysis.faultOf(record) ?? prepare(record)
        if ('reason' in prepared) reject(line, record.text, prepared)
        else if (idField !== undefined && !prepared.id)
          reject(line, record.text, { field: idField, reason: 'it has no id' })
        else {
          const { json, id, routing } = prepared
          if (id) repeats.add(id, line)
          if (repeats.isFull) await repeats.spill()
          if (dryRun) continue
          const document = new LocatedDocument(json, line, rejects ? record.text : '')
          await indexer.add({ id: id ?? contentIds.next(json), routing, document })
          // The indexer has it as bytes now.
          document.text = ''
        }
      }
      onProgress?.({ file: file.name, stage: 'loading', fraction: file.progress })
    }
  }

  try {
    await sendAll().finally(() => indexer.close())
    const indexed = dryRun ? read - rejected : indexer.stats.succeeded
    rejections.sort((one, other) => one.line - other.line)
    return { read, indexed, rejected, rejections, repeatedIds: await repeats.count(), notes: repeats.examples }
  } finally {
    rejects?.close()
    await repeats.close()
  }
}

/** Throws what is no fault of the record, such as a server that is gone, which ends the import. */
function problemOf({ error, id }: BulkFailure<unknown>, idField = '_id'): Problem {
  if (error instanceof UsageError) return { field: id === undefined ? idField : '_routing', reason: error.message }
  if (!(error instanceof ResponseError) || ![400, 409, 413].includes(error.status)) throw error
  // The server's position is within the one record, and the id may be one that the user has never seen.
  const reason = error.message.replace(/^\w+: (\[\d+:\d+\] )?| in document with id '.*?'/g, '')
  return { field: fieldNamedIn(error), reason }
}
