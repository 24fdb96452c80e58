import type { Binary, BSONRegExp } from 'mongodb'
import type { FieldMapping } from '../../protocol/replies.js'
import type { Fault } from '../source/change-source.js'
import { UnindexableValue } from '../source/errors.js'
import { decimal, finite, integer, KEYWORD, LABEL, STORED_ONLY, setField } from '../source/values.js'
import type { Bson } from './bson-ids.js'
import { shortDecimal } from './short-decimal.js'

type Fields = Record<string, FieldMapping>

const BOOLEAN: FieldMapping = { type: 'boolean' }
/** Drivers store 10 as an integer and 10.5 as a double, in the same field. */
const DOUBLE: FieldMapping = { type: 'double' }
const LONG: FieldMapping = { type: 'long' }
const DATE: FieldMapping = { type: 'date' }
const BINARY: FieldMapping = { type: 'binary' }
const BYTES_OF_A_SCALAR = 12

/** Turns the documents of one page into JSON values. Each field is mapped by the first value that it has. */
export class PageConverter {
  readonly mapping: Fields = {}
  bytes = 0
  private faults: Fault[] = []

  constructor(private readonly bson: Bson) {}

  /** The document becomes the fields: its values are replaced. */
  convert(document: object): { fields: Record<string, unknown>; faults: Fault[] } {
    this.faults = []
    return { fields: this.object(document, this.mapping, ''), faults: this.faults }
  }

  private object(document: object, mapping: Fields, prefix: string): Record<string, unknown> {
    const fields = document as Record<string, unknown>
    for (const name in fields) {
      const given = fields[name]
      const converted = this.value(given, mapping, name, prefix)
      if (converted !== given) setField(fields, name, converted)
    }
    return fields
  }

  private value(value: unknown, siblings: Fields, name: string, prefix: string): unknown {
    this.bytes += typeof value === 'string' ? value.length : BYTES_OF_A_SCALAR
    if (value === null || value === undefined) return null
    if (Array.isArray(value)) return value.map((item) => this.value(item, siblings, name, prefix))
    const isKnown = Object.hasOwn(siblings, name)
    if (isKnown && (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))) return value
    const inner = value instanceof this.bson.DBRef ? value.toJSON() : value
    if (typeof inner === 'object' && !(inner instanceof Date || inner instanceof this.bson.BSONValue)) {
      if (!isKnown) setField(siblings, name, { properties: {} })
      return this.object(inner, siblings[name].properties ?? {}, `${prefix}${name}.`)
    }
    try {
      const [converted, mapping] = this.scalar(value)
      if (!isKnown) setField(siblings, name, mapping)
      return converted
    } catch (error) {
      if (!(error instanceof UnindexableValue)) throw error
      this.faults.push({ field: prefix + name, reason: error.message })
      return null
    }
  }

  private scalar(value: unknown): [unknown, FieldMapping] {
    const { bson } = this
    if (typeof value === 'string') return [value, LABEL]
    if (typeof value === 'number') return [finite(value), DOUBLE]
    if (typeof value === 'boolean') return [value, BOOLEAN]
    if (typeof value === 'bigint') return [integer(String(value)), LONG]
    if (value instanceof Date) return [isoDate(value), DATE]
    if (value instanceof bson.ObjectId || value instanceof bson.UUID) return [value.toHexString(), KEYWORD]
    if (value instanceof bson.Decimal128) return [shortDecimal(value.bytes) ?? decimal(value.toString()), DOUBLE]
    if (value instanceof bson.Binary) return [this.base64(value), BINARY]
    if (value instanceof bson.BSONRegExp) return [regularExpression(value), KEYWORD]
    return [bson.EJSON.serialize(value), STORED_ONLY]
  }

  private base64(value: Binary): string {
    this.bytes += value.length()
    return value.toString('base64')
  }
}

function isoDate(date: Date): string {
  const year = date.getUTCFullYear()
  if (!(year >= 0 && year <= 9999)) throw new UnindexableValue('it is not a date from the year 0 to 9999')
  return date.toISOString()
}

function regularExpression({ pattern, options }: BSONRegExp): string {
  return `/${pattern}/${options}`
}
