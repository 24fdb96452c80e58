import type { FieldMapping } from '../../protocol/replies.js'

export const FORMATS = ['csv', 'tsv', 'json', 'ndjson', 'xlsx'] as const

export interface ReadOptions {
  /** Default: found from the contents. */
  readonly format?: (typeof FORMATS)[number]
  /** Such as `windows-1252` or `gbk`. Default: found from the contents. A byte-order mark comes before it. */
  readonly encoding?: string
  /** What separates the cells of CSV. Default: found from the contents. */
  readonly delimiter?: string
  /** The line that names the columns, or 0 if none does. Default: found from the contents. */
  readonly header?: number
  /** A sheet's name, or its number from 1. Default: the first that holds a table. */
  readonly sheet?: string
}

/** A record that did not become a document. */
export interface ImportRejection {
  readonly file: string
  /** Where the record starts, from 1. In a workbook, its row. */
  readonly line: number
  /** Undefined if the fault is not with one field. */
  readonly field?: string
  readonly reason: string
}

export interface ImportOptions extends ReadOptions {
  /** Default: the file's name. A stream needs one. */
  readonly index?: string
  /** The field that holds each record's id. Default: `_id` where a record has one, else a digest of the record. */
  readonly id?: string
  /** Types in place of the guessed ones, by dotted path: `{ price: 'float' }`. */
  readonly types?: Readonly<Record<string, string>>
  /** A mapping, or `{ mappings, settings }`. The fields that it leaves out are guessed, and `types` comes before it. */
  readonly mapping?: object
  /** Settles `01/02/2024`. */
  readonly dateOrder?: 'dmy' | 'mdy'
  /** The decimal mark, which settles `1.234`. */
  readonly decimal?: '.' | ','
  /** Loads a new index, and swaps it for the old one atomically. Unless `rejects` is given, a rejection cancels that. */
  readonly replace?: boolean
  /** Reads and checks all, and writes nothing. */
  readonly dryRun?: boolean
  /** A file to save the rejected records in, to be fixed and loaded. */
  readonly rejects?: string
  /** Aborting keeps what was written. With `replace`, it leaves the old contents. */
  readonly signal?: AbortSignal
  readonly onRejected?: (rejection: ImportRejection) => void
  readonly onProgress?: (progress: { file: string; stage: 'reading' | 'loading'; fraction: number }) => void
}

export interface ImportResult {
  readonly file: string
  readonly index: string
  /** What the file was found to be: "CSV in utf-8, separated by commas". */
  readonly format: string
  /** Always `indexed + rejected`. */
  readonly read: number
  /** In a dry run, those that would be sent. */
  readonly indexed: number
  readonly rejected: number
  /** Records that have the id of an earlier record of the file, and so took its place. */
  readonly repeatedIds: number
  /** Documents from before this file that a record took the place of. */
  readonly replaced: number
  /** In the index, afterwards. */
  readonly documents: number
  /** The mapping of each of the file's fields, by dotted path. */
  readonly fields: Readonly<Record<string, FieldMapping>>
  /** What was read in a way that you may not expect. */
  readonly notes: readonly string[]
  /** The first 100. `onRejected` is told of all. */
  readonly rejections: readonly ImportRejection[]
}
