import type { FieldMapping } from '../../protocol/replies.js'
import { shortestFloat } from '../../protocol/shortest-float.js'
import { UnindexableValue } from '../source/errors.js'
import type { SqlColumn } from '../source/sql-page.js'
import { decimal, finite, GEO_POINT, integer, isoDate, json, KEYWORD, LABEL, STORED_ONLY } from '../source/values.js'

export interface CatalogueColumn {
  readonly name: string
  /** `int` */
  readonly base: string
  /** `int(10) unsigned` */
  readonly type: string
  readonly charset: string | null
  readonly collation: string | null
  readonly isJson: boolean
}

export interface MysqlColumn extends SqlColumn, Pick<CatalogueColumn, 'charset'> {
  /** Stands for a part of an id, which is bound as text. Compared as text, a large number would be rounded. */
  readonly placeholder: string
  /** MySQL's IN does not find it, though `=` does. */
  readonly failsInLists?: boolean
  /** What to bind in order to find the rows after a value, if not its text. */
  readonly rankOf?: (text: string) => string
  /** The text that `keySql` gives, from the value that the binlog's reader gives. */
  keyFromLog(value: unknown): string
}

interface Kind extends Partial<Omit<MysqlColumn, 'mapping'>> {
  readonly mapping: FieldMapping | undefined
}

/** Without CONCAT, MySQL takes the parameter for a signed integer, and clips it before the cast. */
export const UNSIGNED_PLACEHOLDER = 'CAST(CONCAT(?) AS UNSIGNED)'

const SHAPES = /^(geometry|(multi)?(point|linestring|polygon)|geom(etry)?collection)$/
const QUOTED_CHOICE = /'((?:[^']|'')*)'/g

export function quoted(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``
}

export function columnOf(column: CatalogueColumn): MysqlColumn {
  const { name, type, charset, collation } = column
  const sql = `t.${quoted(name)}`
  const kind = kindOf(column, sql)
  const keySql = kind.keySql ?? asText(sql)
  const isCaseless = collation?.endsWith('_ci')
  const usual = { valueSql: keySql, convert: String, placeholder: placeholderIn(column), keyFromLog: String }
  return { name, type, charset, isCaseless, keySql, ...usual, ...kind }
}

/** Text with a character that the column's set lacks would fail the whole query. */
function placeholderIn({ charset, collation }: CatalogueColumn): string {
  if (!charset || !collation || charset === 'utf8mb4') return '?'
  return `CONVERT(CONCAT(?, _utf8mb4'') USING ${quoted(charset)}) COLLATE ${quoted(collation)}`
}

function kindOf({ base, type, isJson }: CatalogueColumn, sql: string): Kind {
  if (isJson) return { mapping: undefined, convert: json }
  if (/int$|^(year|bit)$/.test(base) && !SHAPES.test(base)) return integerKind(base, type, sql)
  if (/char$|text$/.test(base)) return { mapping: LABEL }
  if (/binary$|blob$/.test(base)) return binaryKind(sql)
  if (SHAPES.test(base)) {
    const mapping = base === 'point' ? GEO_POINT : STORED_ONLY
    return { mapping, valueSql: asText(`ST_AsGeoJSON(${sql})`), convert: json }
  }
  switch (base) {
    case 'decimal': {
      // Adding zero takes off what ZEROFILL puts in front.
      const placeholder = `CAST(? AS DECIMAL(65, ${Number(/,(\d+)/.exec(type)?.[1] ?? 0)}))`
      return { mapping: { type: 'double' }, keySql: asText(`${sql} + 0`), convert: decimal, placeholder }
    }
    case 'float':
    case 'double':
      // As its own text, a FLOAT has only six digits.
      return {
        mapping: { type: base },
        keySql: asText(`CAST(${sql} AS DOUBLE)`),
        respell: (text) => String(Number(text)),
        convert: base === 'float' ? (text) => shortestFloat(finite(text)) : finite,
      }
    case 'date':
    case 'datetime':
    case 'timestamp':
      return {
        mapping: { type: 'date' },
        convert: calendarDate,
        keyFromLog: (value) => withFraction(String(value), type),
      }
    case 'time':
      return { mapping: KEYWORD, failsInLists: true, keyFromLog: (value) => withFraction(String(value), type) }
    case 'vector':
      return { ...binaryKind(sql), mapping: { type: 'dense_vector' }, convert: vector }
    case 'enum':
      // Its values sort by their numbers, and compare with text as text.
      return { mapping: KEYWORD, rankOf: (text) => String(choicesOf(type).indexOf(text) + 1) }
    case 'set': {
      const convert = (text: string): string[] => (text === '' ? [] : text.split(','))
      const bitOf = (choice: string): bigint => 1n << BigInt(choicesOf(type).indexOf(choice))
      return {
        mapping: KEYWORD,
        convert,
        rankOf: (text) => String(convert(text).reduce((sum, choice) => sum + bitOf(choice), 0n)),
      }
    }
    default:
      return { mapping: KEYWORD }
  }
}

function integerKind(base: string, type: string, sql: string): Kind {
  const isUnsigned = type.includes('unsigned') || base === 'bit'
  const key = {
    keySql: asText(`${sql} + 0`),
    placeholder: isUnsigned ? UNSIGNED_PLACEHOLDER : 'CAST(? AS SIGNED)',
    keyFromLog: (value: unknown) => String(Buffer.isBuffer(value) ? BigInt(`0x${value.toString('hex')}`) : value),
  }
  // BOOLEAN is another name for TINYINT(1), which can hold other numbers too.
  if (type === 'tinyint(1)' || type === 'bit(1)') {
    return {
      ...key,
      mapping: { type: 'boolean' },
      convert: (text) => (text === '0' || text === '1' ? text === '1' : Number(text)),
    }
  }
  const widest = isUnsigned ? 'unsigned_long' : 'long'
  const field =
    base === 'bigint' || type === 'bit(64)'
      ? widest
      : base === 'bit' || (base === 'int' && isUnsigned)
        ? 'long'
        : 'integer'
  return { ...key, mapping: { type: field }, convert: integer }
}

function binaryKind(sql: string): Kind {
  return {
    mapping: { type: 'binary' },
    keySql: `LOWER(HEX(${sql}))`,
    placeholder: 'UNHEX(?)',
    convert: (text) => Buffer.from(text, 'hex').toString('base64'),
    keyFromLog: (value) => (value as Buffer).toString('hex'),
  }
}

/** From its bytes, since VECTOR_TO_STRING keeps only six digits. */
function vector(hex: string): number[] {
  const bytes = Buffer.from(hex, 'hex')
  return Array.from({ length: bytes.length / 4 }, (_, place) => shortestFloat(finite(bytes.readFloatLE(place * 4))))
}

function asText(sql: string): string {
  return `CAST(${sql} AS CHAR)`
}

/** Some modes let a table hold the 30th of February. */
function calendarDate(text: string): string {
  const iso = isoDate(text)
  const day = Number(text.slice(8, 10))
  if (day > 28 && new Date(text.slice(0, 10)).getUTCDate() !== day) throw new UnindexableValue(`${text} is not a date`)
  return iso
}

/** With as many digits after the seconds as the type has. */
function withFraction(text: string, type: string): string {
  const digits = Number(/\((\d)\)/.exec(type)?.[1] ?? 0)
  const [whole, fraction = ''] = text.split('.')
  return digits === 0 ? whole : `${whole}.${fraction.padEnd(digits, '0').slice(0, digits)}`
}

function choicesOf(type: string): string[] {
  return [...type.matchAll(QUOTED_CHOICE)].map(([, choice]) => choice.replaceAll("''", "'").replaceAll('\\\\', '\\'))
}
