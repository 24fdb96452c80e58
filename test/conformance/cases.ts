import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseJson } from '../../src/engine/json/parse.js'
import type { Json } from '../../src/engine/json/value.js'

/**
 * Requests with the answers that real servers gave them. The requests and their data are model-written.
 * A topic is one file, cases/TOPIC.jsonl, and each of its lines is a data set or a case. Every index, alias and
 * template is named cf-something, and is deleted by that name after use.
 */
export interface Topic {
  readonly name: string
  /** Loaded when a case first needs it. Cases only read a data set: one that writes makes indices of its own. */
  readonly dataSets: ReadonlyMap<string, readonly RecordedRequest[]>
  readonly cases: readonly Case[]
}

export interface Case {
  readonly name: string
  readonly tier: 'core' | 'full'
  /** OpenSearch is the source only where the build of Elasticsearch lacked a module. */
  readonly source: 'elasticsearch' | 'opensearch'
  readonly needs?: readonly string[]
  /** These have only to succeed. */
  readonly setup?: readonly RecordedRequest[]
  readonly steps: readonly Step[]
}

/** It has at most one of `body` (JSON), `lines` (NDJSON) and `text` (sent as it is). */
export type RecordedRequest = {
  readonly method: string
  readonly path: string
  readonly headers?: Readonly<Record<string, string>>
  readonly body?: Json
  readonly lines?: readonly Json[]
  readonly text?: string
}

export type Step = RecordedRequest & {
  readonly status: number
  /** For plain text, its lines with single spaces. */
  readonly answer: Json
  readonly answer_headers?: Readonly<Record<string, string>>
  /** Values of this answer, by dotted path, for later steps to use as `{{name}}`. */
  readonly save?: Readonly<Record<string, string>>
  /** Dotted paths, with `*`, of parts of the answer to drop before comparing. */
  readonly ignore?: readonly string[]
  /** No tolerance for fractions. */
  readonly exact?: boolean
}

type Entry = Case | { readonly data: string; readonly setup: readonly RecordedRequest[] }

const FOLDER = join(import.meta.dirname, 'cases')

export function loadTopics(): Topic[] {
  return readdirSync(FOLDER).map((file) => {
    const lines = readFileSync(join(FOLDER, file), 'utf8').split('\n')
    // Numbers stay as they are spelt, since 1.0 and 1 map differently.
    const entries = lines.filter((line) => line !== '').map((line) => parseJson(line, 'verbatim') as unknown as Entry)
    return {
      name: file.replace('.jsonl', ''),
      dataSets: new Map(entries.flatMap((entry) => ('data' in entry ? [[entry.data, entry.setup] as const] : []))),
      cases: entries.filter((entry): entry is Case => 'name' in entry),
    }
  })
}
