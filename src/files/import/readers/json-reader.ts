import { messageOf } from '../../../protocol/errors.js'
import { exactJson, isRecord } from '../../../protocol/json.js'
import { FieldProfile } from '../mapping/field-profile.js'
import type { FileText } from '../source/file-text.js'
import { type JsonRecord, jsonPreparer } from './json-documents.js'
import { profileJson } from './json-profile.js'
import { jsonLines, jsonValues, PREAMBLE } from './json-splitters.js'
import { endOfValue } from './json-text.js'
import type { Plan, PreparedDocument, Problem, RecordReader, SourceRecord } from './records.js'

const LAYOUT_NAMES = { values: 'JSON', bulk: 'a bulk request', lines: 'NDJSON' }
const BULK_ACTION = /^\{\s*"(index|create|update|delete)"\s*:\s*\{\s*("(_index|_id|_type|routing)"[^{}]*)?\}\s*\}/
const FIRST_ARRAY = /"([^"\\]+)"\s*:\s*(?=\[\s*\{)/
const LIST_NAME = /^(data|items|records|results?|rows|docs|documents|hits|features|value|entries)$/i

/** JSON objects: one a line, in an array, one after another, as elasticdump writes them, or as a bulk request. */
export class JsonReader implements RecordReader<JsonRecord> {
  readonly description: string
  readonly delimiter = undefined
  readonly heading = ''
  readonly fields = new FieldProfile()
  private readonly layout: keyof typeof LAYOUT_NAMES
  private readonly wrapper: { readonly text: string; readonly name: string } | undefined
  private readonly counts = { valid: 0, invalid: 0, identified: 0, wrapped: 0 }

  /** With `isOneALine`, an object is a record even if it is the only one and holds a list. */
  constructor(
    private readonly file: FileText,
    isOneALine: boolean,
  ) {
    const start = file.sample.replace(PREAMBLE, '')
    const [first, second = ''] = start.split(/\s*[\r\n]\s*/, 2)
    const isIndented = first[0] === '{' && endOfValue(first, 0) === -1 && (first.endsWith('[') || second[0] !== '{')
    const startsArray = first[0] === '[' && !(isOneALine && endOfValue(first, 0) > 0 && second[0] === '{')
    this.wrapper = isOneALine ? undefined : wrapperOf(file, start)
    const isFree = startsArray || this.wrapper || (isIndented && second !== '')
    const layoutOfLines = BULK_ACTION.test(start) ? 'bulk' : 'lines'
    this.layout = isFree ? 'values' : layoutOfLines
    this.description = `${LAYOUT_NAMES[this.layout]} in ${file.encoding}`
  }

  records(): AsyncIterable<JsonRecord[]> {
    if (this.layout === 'values') return jsonValues(this.file, this.wrapper?.text)
    return this.layout === 'bulk' ? withActions(jsonLines(this.file)) : jsonLines(this.file)
  }

  profile(record: JsonRecord): Problem | undefined {
    const parsed = parse(record)
    if ('reason' in parsed) {
      this.counts.invalid++
      return parsed
    }
    const { object } = parsed
    const source = isRecord(object._source) ? object._source : object
    this.counts.valid++
    if (object._id !== undefined) this.counts.identified++
    if (source !== object || object._id !== undefined || object._routing !== undefined) this.counts.wrapped++
    for (const name in source) {
      if (name !== '_id') profileJson(source[name], this.fields.child(name), record.line, record.text)
    }
    return undefined
  }

  isVerbatim(): boolean {
    return this.layout === 'bulk' || this.counts.identified === this.counts.valid
  }

  notes(): string[] {
    const { name } = this.wrapper ?? {}
    return name ? [`the records are taken from "${name}". To load the whole as one, give --format ndjson.`] : []
  }

  preparer(plan: Plan): (record: JsonRecord) => PreparedDocument | Problem {
    const prepare = jsonPreparer(this.fields, plan, this.isVerbatim(), this.counts.wrapped > 0)
    // Parsing is most of the work, and need not be done again where it found no fault.
    if (this.counts.invalid === 0) return prepare
    return (record) => {
      const parsed = parse(record)
      return 'reason' in parsed ? parsed : prepare(record)
    }
  }
}

function parse({ text, document = text, action }: JsonRecord): { object: Record<string, unknown> } | Problem {
  try {
    if (action) JSON.parse(action)
    const object = exactJson.parse(document)
    return isRecord(object) ? { object } : { reason: 'it is not a JSON object' }
  } catch (error) {
    const [, field, word] = /"([^"\\]*)"\s*:\s*(NaN|-?Infinity)\s*[,}]/.exec(document) ?? []
    return { field, reason: `it is not valid JSON: ${word ? `write null in place of ${word}` : messageOf(error)}` }
  }
}

/** What comes before the list, in a file that is one object around a list of records, as an API's reply is. */
function wrapperOf({ sample, isSampleWhole }: FileText, start: string): { text: string; name: string } | undefined {
  const end = endOfValue(start, 0)
  const isOneObject = start[0] === '{' && (end === -1 ? !isSampleWhole : start.slice(end).replace(PREAMBLE, '') === '')
  const list = isOneObject ? FIRST_ARRAY.exec(start) : null
  if (!list) return undefined
  const before = start.slice(0, list.index)
  const firstEnd = endOfValue(start, start.indexOf('{', list.index + list[0].length))
  const leadsWithSeveral = before.trim() === '{' && /^\s*(,|\]\s*\}\s*$)/.test(start.slice(firstEnd))
  if (/"_(id|source)"|\[/.test(before) || !(leadsWithSeveral || LIST_NAME.test(list[1]))) return undefined
  return { text: sample.slice(0, sample.length - start.length + list.index + list[0].length), name: list[1] }
}

/** Joins each action line of a bulk request to the document below it. */
async function* withActions(batches: AsyncIterable<SourceRecord[]>): AsyncGenerator<JsonRecord[]> {
  const refused = (record: SourceRecord, reason: string): JsonRecord => ({ ...record, problem: { reason } })
  const onlyAdds = 'an import only adds documents. Send updates and deletes to /_bulk'
  let action: SourceRecord | undefined
  for await (const lines of batches) {
    yield lines.flatMap((record): JsonRecord[] => {
      const above = action
      action = undefined
      if (above) {
        const pair = {
          line: record.line,
          text: `${above.text}\n${record.text}`,
          action: above.text,
          document: record.text,
        }
        return [BULK_ACTION.exec(above.text)?.[1] === 'update' ? refused(pair, onlyAdds) : pair]
      }
      const verb = BULK_ACTION.exec(record.text)?.[1]
      if (verb === 'delete') return [refused(record, onlyAdds)]
      if (verb) action = record
      return verb ? [] : [record]
    })
  }
  if (action) yield [refused(action, 'no document follows this action')]
}
