import { messageOf } from '../protocol/errors.js'
import { exactJson, isRecord } from '../protocol/json.js'
import { fitsLong, type Kind, kindOfText } from './cell-kind.js'
import type { FieldProfiles } from './field-profile.js'
import type { BadRecord, PreparedDocument, RecordReader, SourceRecord } from './records.js'
import { FileError, type SourceFile } from './source-file.js'

interface Line {
  readonly text: string
  readonly object: Record<string, unknown>
}

const LINE_BREAK = /\r\n|\r(?!$)|\n/
/** Deeper than this the server refuses the record, and says so. */
const DEEPEST = 18
const BULK_ACTION = /^\{\s*"(index|create)"\s*:\s*\{\s*("_(index|id)"|\})/

/** One JSON object a line. A line is sent as it stands, so nothing in it can change. */
export class NdjsonReader implements RecordReader<Line> {
  constructor(private readonly file: SourceFile) {
    const start = file.sample.trimStart()
    const refuse = (problem: string): never => {
      throw new FileError(file.path, undefined, problem)
    }
    if (start.startsWith('['))
      refuse("it is a JSON array. Put one object on each line (NDJSON), as `jq -c '.[]'` does.")
    if (/^\{\s*[\r\n]/.test(start))
      refuse('its objects span several lines. Put one on each line (NDJSON), as `jq -c .` does.')
    if (BULK_ACTION.test(start))
      refuse('it is a bulk request, with action lines. Send it to /_bulk, or remove those lines.')
  }

  async *records(): AsyncGenerator<(SourceRecord<Line> | BadRecord)[]> {
    let line = 0
    let unfinished = ''
    const read = (text: string) => recordOf(text.trim(), ++line)
    for await (const text of this.file.text()) {
      unfinished += text
      if (!/[\r\n]/.test(text)) continue
      const lines = unfinished.split(LINE_BREAK)
      unfinished = lines.pop() ?? ''
      yield lines.flatMap(read)
    }
    yield unfinished.split(LINE_BREAK).flatMap(read)
  }

  profile({ content, line }: SourceRecord<Line>, profiles: FieldProfiles): void {
    profileObject(content.object, profiles, line, 0)
  }

  prepare({ text, object }: Line, _properties: unknown, idField: string): PreparedDocument {
    const member = (parent: unknown, name: string): unknown =>
      isRecord(parent) && Object.hasOwn(parent, name) ? parent[name] : undefined
    const id = member(object, idField) ?? idField.split('.').reduce(member, object) ?? undefined
    if (!('_id' in object)) return { json: text, id }
    // The server keeps the id beside a document, and refuses it inside one.
    const { _id, ...rest } = object
    return { json: exactJson.stringify(rest), id }
  }
}

function recordOf(text: string, line: number): (SourceRecord<Line> | BadRecord)[] {
  if (text === '') return []
  try {
    const object = exactJson.parse(text)
    return [
      isRecord(object) ? { line, content: { text, object } } : { line, problem: { reason: 'it is not a JSON object' } },
    ]
  } catch (error) {
    return [{ line, problem: { reason: `it is not valid JSON: ${messageOf(error)}` } }]
  }
}

function profileObject(object: Record<string, unknown>, profiles: FieldProfiles, line: number, depth: number): void {
  for (const name in object) {
    const profile = profiles.at(name, line)
    const member = object[name]
    for (const value of Array.isArray(member) ? member.flat(DEEPEST) : [member]) {
      if (value === null) continue
      profile.see(kindOf(value), isRecord(value) ? '' : String(value), line)
      if (isRecord(value) && depth < DEEPEST) profileObject(value, profile.children, line, depth + 1)
    }
  }
}

/** JSON tells numbers from strings itself, so digits in quotes are a code. */
function kindOf(value: unknown): Kind {
  if (typeof value === 'bigint') return fitsLong(value) ? 'integer' : 'code'
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'decimal'
  if (typeof value === 'boolean') return 'boolean'
  if (typeof value !== 'string') return 'object'
  const kind = kindOfText(value)
  if (kind === 'integer') return 'code'
  if (kind === 'decimal') return 'quoted decimal'
  return kind === 'boolean' ? 'text' : kind
}
