// What a database gives to the sync. Its log says only which rows have changed, and the rows are then read from their
// table. So a load and a change make the same document, and going over a stretch of the log twice does no harm.
import type { Properties } from '../../files/import/mapping/properties.js'
import type { FieldMapping } from '../../protocol/replies.js'
import type { ChangeBuffer } from './change-buffer.js'

export interface ChangeSource<Described extends Table = Table> {
  /** Its kind and name, without the host, which may change: `PostgreSQL database "shop"`. */
  readonly database: string
  /** Throws a `SetupError` if there is no such table, or if it has no primary key. */
  describe(name: string): Promise<Described>
  /** What keeps the log from being followed, each with the statement that mends it. Changes nothing. */
  check(subscription: Subscription<Described>, isFirstRun: boolean): Promise<Problem[]>
  /** Whether the log still has every change after the position. */
  holds(subscription: Subscription<Described>, position: Position): Promise<boolean>
  /** Fills the buffer with the changes after the position. Without one it starts now, and reads show all before. */
  follow(subscription: Subscription<Described>, from: Position | undefined, buffer: ChangeBuffer): Promise<Feed>
  /** An `order` that a feed reaches only when it has given all that is committed now. */
  head(): Promise<bigint>
  /** Drops what `follow` made in the database, and names each thing. */
  remove(subscriptionName: string): Promise<string[]>
  /** Ends the feed too, and fails the calls under way. */
  close(): Promise<void>
}

export interface Subscription<Described extends Table = Table> {
  /** `limber_<table>_<digest of the tables>_<digest of the target>`. */
  readonly name: string
  /** The target does not outlive this process, so nothing may be kept for it. */
  readonly isTemporary: boolean
  /** Each table once, with the columns whose old and new values its changes must give. */
  readonly watches: readonly Watch<Described>[]
}

export interface Watch<Described extends Table = Table> {
  readonly table: Described
  readonly columns: readonly string[]
}

export interface Position {
  /** Where to resume, in the source's own spelling. */
  readonly token: string
  /** Grows along the log. */
  readonly order: bigint
}

export interface Feed {
  readonly start: Position
  /** A log can give a commit a moment before other sessions see it. This waits until they see all given so far. */
  awaitVisible(): Promise<void>
  /** Tells the database that the log before this position is no longer needed. */
  release(position: Position): void
}

export interface Table {
  /** With its schema. */
  readonly name: string
  readonly key: readonly string[]
  /** Undefined where rows have no fixed columns. */
  readonly columns: readonly Column[] | undefined
  readonly foreignKeys: readonly ForeignKey[]
  /** Changes when the rows may have been replaced without a trace in the log. */
  readonly revision: string
  readonly estimatedRows: number
  /** Rows as they are now, in the order of the key. */
  read(query: RowQuery): Promise<Page>
}

export interface Column {
  readonly name: string
  /** In the database's own words. */
  readonly type: string
  /** Undefined if only the values can tell, as with JSON. */
  readonly mapping: FieldMapping | undefined
  /** The database takes spellings that differ in case, accents or trailing blanks as equal. */
  readonly isCaseless?: boolean
}

export interface ForeignKey {
  readonly columns: readonly string[]
  readonly table: string
  readonly referenced: readonly string[]
}

export interface Selection {
  /** The fields of a row. Undefined for all. */
  readonly columns: readonly string[] | undefined
  readonly exclude: readonly string[]
  /** The columns that join a row to others, whether or not they are among its fields. */
  readonly links: readonly string[]
}

/** The rows whose columns spell one of the ids. An id that the columns cannot hold matches nothing. */
export interface Match {
  readonly columns: readonly string[]
  readonly ids: readonly string[]
}

export interface RowQuery {
  readonly selection: Selection
  readonly match: Match | undefined
  /** The id of the last row of the page before. */
  readonly after: string | undefined
  readonly limit: number
}

/** Columns' values as they are spelt in ids. MongoDB can have a list in one. */
export type KeyValues = Record<string, string | readonly string[] | null>

export interface Row {
  readonly id: string
  readonly fields: Record<string, unknown>
  readonly links: KeyValues
  /** The values that an index cannot hold, which are null in `fields`. */
  readonly faults: Fault[]
}

export interface Fault {
  readonly field: string
  readonly reason: string
}

export interface Page {
  readonly rows: readonly Row[]
  /** Roughly, of the values. */
  readonly bytes: number
  /** For the fields of these rows. */
  readonly mapping: Properties
}

export interface Problem {
  readonly fault: string
  /** To be run as it stands, unless it is a comment. */
  readonly fix?: string
}

export type Notify = (message: string) => void
