import type { IndexDefinition } from '../client/mapping/define-index.js'
import type { FieldDefinitions } from '../client/mapping/field-type.js'
import type { DocumentIn } from '../client/mapping/inference.js'

type AnyRow = Record<string, unknown>
type Transformed<Fields extends FieldDefinitions> = DocumentIn<Fields, 'write'> | null | undefined

/** What is read of one table, or of one MongoDB collection. */
export interface RowOptions {
  /** As the database spells it. `schema.name` names one outside the default schema. */
  readonly table: string
  /** Only these. Default: all, and those that are added later. */
  readonly columns?: readonly string[]
  /** Columns to leave out. */
  readonly exclude?: readonly string[]
  /** Rows of other tables to embed, by the name of their field. A change to one rebuilds the documents that hold it. */
  readonly related?: Readonly<Record<string, RelatedRows>>
}

/** With neither key, the one foreign key that is declared between the two tables is used. */
export interface RelatedRows extends RowOptions {
  /** The related table's columns that point to the row. The field is a list. */
  readonly foreignKey?: string | readonly string[]
  /** The row's own columns that point to the related table. The field is an object, or null. */
  readonly localKey?: string | readonly string[]
}

export interface SyncedTable<Fields extends FieldDefinitions = FieldDefinitions, Row = AnyRow> extends RowOptions {
  /** A name, or the result of `defineIndex`. Default: the table's name, with a mapping from the columns' types. */
  readonly index?: string | IndexDefinition<Fields>
  /** Makes the document from a row and its related rows. Null or undefined keeps the row out of the index. */
  transform?(row: Row): Transformed<Fields> | Promise<Transformed<Fields>>
}

/** A value, or a whole row, that could not be indexed. */
export interface SyncRejection {
  readonly table: string
  /** The id of the row's document. */
  readonly id: string
  /** The row is indexed without this value. Undefined if the fault is not with one field: the row is then left out. */
  readonly field?: string
  readonly reason: string
}

export interface SyncProgress {
  /** `waiting` is for a side that is down, or for another process that does the same work. */
  readonly stage: 'loading' | 'following' | 'waiting'
  /** Rows that the latest load has read. One that was resumed counts from there. */
  readonly loaded: number
  /** About how many rows the tables that are loading hold. */
  readonly estimatedRows: number
  /** Changes taken from the log since the start. */
  readonly changes: number
  /** Milliseconds from the commit of the latest change to its being written. 0 when there is nothing to do. */
  readonly lag: number
}

export interface SyncListeners {
  /** Aborting stops the work, and rejects with the signal's reason. */
  readonly signal?: AbortSignal
  /** Default: a process warning. */
  readonly onRejected?: (rejection: SyncRejection) => void
  /** What an operator should know, such as a lost connection or a rebuild. Default: a process warning. */
  readonly onNotice?: (message: string) => void
  readonly onProgress?: (progress: SyncProgress) => void
}

/** One table, or several that share one reader of the log. */
export type SyncOptions<Fields extends FieldDefinitions = FieldDefinitions, Row = AnyRow> = SyncListeners &
  (
    | (SyncedTable<Fields, Row> & { readonly tables?: undefined })
    | { readonly tables: readonly (string | SyncedTable)[]; readonly table?: undefined }
  )

export interface Sync {
  /** Resolves when all that was committed before the call is searchable. Rejects if the sync ends first. */
  caughtUp(): Promise<void>
  /** Saves the checkpoint, and closes the database's connections. The client stays open. */
  stop(): Promise<void>
  /** Resolves after `stop`. Rejects on a fault that waiting cannot mend. */
  readonly done: Promise<void>
}

export interface SyncDifference {
  readonly id: string
  /** A row has no document, a document has no row, or the two differ. */
  readonly kind: 'missing' | 'extra' | 'changed'
  /** Those that differ, if it is `changed`. */
  readonly fields: readonly string[]
}

/** How one index compares with its table. With `repair`, how it did before it was mended. */
export interface SyncComparison {
  readonly table: string
  readonly index: string
  readonly rows: number
  readonly missing: number
  readonly extra: number
  readonly changed: number
  /** The first 100. */
  readonly differences: readonly SyncDifference[]
}
