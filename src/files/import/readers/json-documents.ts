import { type Converter, INTEGER_TYPE } from '../mapping/converters.js'
import type { FieldProfile } from '../mapping/field-profile.js'
import { pointMember } from '../mapping/points.js'
import { withAccentsJoined } from '../values/accents.js'
import { DATE_KINDS } from '../values/kinds.js'
import { membersOf, stringIn, valueAt, withoutMembers, withScalarsReplaced } from './json-text.js'
import { type Plan, type PreparedDocument, type Problem, type SourceRecord, wrongValue } from './records.js'

export interface JsonRecord extends SourceRecord {
  /** In a bulk request, the two lines of `text`. */
  readonly action?: string
  readonly document?: string
}

/** A document, and the JSON of what its record says beside it. */
interface Unwrapped {
  readonly json: string
  readonly id?: string
  readonly routing?: string
}

/** The server keeps these beside a document, and refuses them inside one. */
const METADATA = ['_id', '_routing']
const SPELT_DATES = DATE_KINDS.filter((kind) => kind !== 'iso date')

/** A record's text is sent as it stands, but for the values that its field's type cannot take as they are. */
export function jsonPreparer(fields: FieldProfile, plan: Plan, isVerbatim: boolean, hasMetadata: boolean) {
  const conversions = new Map<string, { field: FieldProfile; convert: Converter }>()
  for (const field of isVerbatim ? [] : fields.descendants()) {
    const convert = needsConverting(field, plan.typeOf(field) ?? '') && plan.converterOf(field)
    if (convert) conversions.set(field.path, { field, convert })
  }

  const unwrap = ({ text, document = text, action }: JsonRecord): Unwrapped => {
    if (action) return underAction(document, action)
    return hasMetadata ? unwrapped(document) : { json: document }
  }

  return (source: JsonRecord): PreparedDocument | Problem => {
    const record = unwrap(source)
    const id = plan.idField === undefined || plan.idField === '_id' ? record.id : valueAt(record.json, plan.idField)
    const idText = nameIn(id)
    if (idText === undefined && id !== undefined && id !== 'null')
      return { field: plan.idField ?? '_id', reason: 'an id must be a string or a number' }

    let { json } = record
    let problem: Problem | undefined
    if (conversions.size > 0) {
      json = withScalarsReplaced(json, (path, value) => {
        const conversion = conversions.get(path)
        if (!conversion || value === 'true' || value === 'false') return value
        const converted = conversion.convert(scalarIn(value))
        if (converted === undefined) problem ??= wrongValue(conversion.field, scalarIn(value), plan)
        return value[0] === '"' || plan.typeOf(conversion.field) === 'boolean' ? converted || 'null' : value
      })
    }
    for (const { name, parts } of plan.points) {
      const [latitude, longitude] = parts.map(({ field, convert }) => {
        const value = valueAt(record.json, field.path)
        return value?.[0] === '"' ? convert(stringIn(value)) : value
      })
      const member = pointMember(name, latitude, longitude)
      if (member) json = `${json.slice(0, -1)},${member}}`
    }
    return problem ?? { json: isVerbatim ? json : withAccentsJoined(json), id: idText, routing: nameIn(record.routing) }
  }
}

function needsConverting(field: FieldProfile, type: string): boolean {
  if (field.quoted || field.countOf('null') > 0) return true
  if (type === 'boolean') return field.countOf('boolean') < field.count
  // The server may cut off a fraction without a word.
  return INTEGER_TYPE.test(type) ? field.countOf('decimal') > 0 : field.countOf(...SPELT_DATES) > 0
}

/** Takes apart a line of `limber export`, or a hit as elasticdump writes it. */
function unwrapped(text: string): Unwrapped {
  const members = membersOf(text)
  const [id, routing, source] = [...METADATA, '_source'].map((name) => valueAt(text, name, members))
  if (source?.[0] === '{') return { json: source, id, routing: routing ?? valueAt(text, 'fields._routing', members) }
  return { json: (id ?? routing) ? withoutMembers(text, members, METADATA) : text, id, routing }
}

function underAction(json: string, action: string): Unwrapped {
  const details = action.slice(action.indexOf('{', 1), action.lastIndexOf('}'))
  return { json, id: valueAt(details, '_id'), routing: valueAt(details, 'routing') }
}

/** An id or a routing. A number keeps its digits, and MongoDB's `{"$oid": …}` gives the string in it. */
function nameIn(json: string | undefined): string | undefined {
  if (json === undefined) return undefined
  if (json[0] === '{') return nameIn(valueAt(json, '$oid') ?? valueAt(json, '$numberLong'))
  if (json[0] === '"') return stringIn(json)
  return /^[-\d]/.test(json) ? json : undefined
}

function scalarIn(json: string): string | number {
  return json[0] === '"' ? stringIn(json).trim() : Number(json)
}
