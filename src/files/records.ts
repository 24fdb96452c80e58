import type { FieldMapping } from '../protocol/replies.js'
import type { FieldProfiles } from './field-profile.js'

/** A record that cannot become a document. */
export interface Problem {
  readonly field?: string
  readonly reason: string
}

export interface SourceRecord<Content> {
  /** Where it starts, from 1. */
  readonly line: number
  readonly content: Content
  readonly problem?: undefined
}

export interface BadRecord {
  readonly line: number
  readonly problem: Problem
}

export interface PreparedDocument {
  /** One line. */
  readonly json: string
  /** Undefined if the record has none. */
  readonly id: unknown
}

/** One format's view of one file. A file is read twice: to learn its fields, and then to load it. */
export interface RecordReader<Content = unknown> {
  /** In batches, which spares an `await` for each record. */
  records(): AsyncIterable<readonly (SourceRecord<Content> | BadRecord)[]>
  profile(record: SourceRecord<Content>, profiles: FieldProfiles): void
  /** What the user should know, once every record has been profiled. */
  notes?(): string[]
  /** `properties` is the index's mapping, which decides how text is to be read. */
  prepare(
    content: Content,
    properties: Readonly<Record<string, FieldMapping>>,
    idField: string,
  ): PreparedDocument | Problem
}
