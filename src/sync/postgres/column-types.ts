import type { FieldMapping } from '../../protocol/replies.js'
import type { SqlColumn } from '../source/sql-page.js'
import { decimal, finite, GEO_POINT, integer, isoDate, json, KEYWORD, LABEL, STORED_ONLY } from '../source/values.js'
import { quoted } from './connection.js'
import { geoJsonListSql, geoJsonSql, holdsGeoPoints } from './postgis.js'

export interface CatalogueColumn {
  readonly name: string
  /** As it is written in SQL. */
  readonly type: string
  /** Under its domains, and of the items if it is an array. */
  readonly base: string
  readonly baseSchema: string
  readonly isComposite: boolean
  readonly isArray: boolean
}

interface Kind {
  readonly mapping: FieldMapping | undefined
  readonly convert?: (text: string) => unknown
  /** For a type whose own text is of no use. */
  readonly select?: (column: string, brackets: string) => string
}

const TEXT: Kind = { mapping: LABEL }
const DATE: Kind = { mapping: { type: 'date' }, convert: isoDate }
const JSON_VALUE: Kind = { mapping: undefined, convert: json }
const VECTOR: Kind = { mapping: { type: 'dense_vector' }, convert: json }

/** Any other type is a keyword, in PostgreSQL's own spelling: enums, UUIDs, bits, intervals, ranges, addresses. */
const KINDS = new Map<string, Kind>(
  Object.entries({
    bool: { mapping: { type: 'boolean' }, convert: (text) => text === 't' },
    int2: { mapping: { type: 'integer' }, convert: Number },
    int4: { mapping: { type: 'integer' }, convert: Number },
    int8: { mapping: { type: 'long' }, convert: integer },
    oid: { mapping: { type: 'long' }, convert: Number },
    float4: { mapping: { type: 'float' }, convert: finite },
    float8: { mapping: { type: 'double' }, convert: finite },
    numeric: { mapping: { type: 'double' }, convert: decimal },
    money: {
      mapping: { type: 'double' },
      convert: decimal,
      select: (column, brackets) => `${column}::numeric${brackets}`,
    },
    text: TEXT,
    varchar: TEXT,
    citext: TEXT,
    name: TEXT,
    xml: TEXT,
    bpchar: { mapping: LABEL, convert: (text) => text.replace(/(?<! ) +$/, '') },
    date: DATE,
    timestamp: DATE,
    timestamptz: DATE,
    json: JSON_VALUE,
    jsonb: JSON_VALUE,
    bytea: { mapping: { type: 'binary' }, convert: (text) => Buffer.from(text.slice(2), 'hex').toString('base64') },
    point: { mapping: { properties: { x: { type: 'double' }, y: { type: 'double' } } }, convert: point },
    tsvector: { mapping: STORED_ONLY },
    vector: VECTOR,
    halfvec: VECTOR,
  } satisfies Record<string, Kind>),
)

/** Their arrays are not separated by commas, or not taken by the function that selects them. */
const NOT_IN_ARRAYS = ['box', 'vector', 'halfvec']
const ARRAY_TOKEN = /"([^"\\]*(?:\\.[^"\\]*)*)"|[{}]|[^,{}]+/gs

export function columnOf({ name, type, base, baseSchema, isComposite, isArray }: CatalogueColumn): SqlColumn {
  const keySql = `t.${quoted(name)}`
  const column = { name, type, keySql, isCaseless: base === 'citext' }
  if (base === 'geometry' || base === 'geography') {
    const mapping = holdsGeoPoints(type) ? GEO_POINT : STORED_ONLY
    return { ...column, mapping, valueSql: (isArray ? geoJsonListSql : geoJsonSql)(keySql, baseSchema), convert: json }
  }
  if (isComposite || base === 'hstore' || (isArray && NOT_IN_ARRAYS.includes(base))) {
    return { ...column, mapping: undefined, valueSql: `to_json(${keySql})`, convert: json }
  }
  const { mapping, select, convert = (text: string) => text } = KINDS.get(base) ?? { mapping: KEYWORD }
  const valueSql = select?.(keySql, isArray ? '[]' : '') ?? keySql
  return { ...column, mapping, valueSql, convert: isArray ? (text) => parseArray(text, convert) : convert }
}

function point(text: string): { x: number; y: number } {
  const [x, y] = text.slice(1, -1).split(',').map(finite)
  return { x, y }
}

/** `{1,NULL,"a \"b\""}`, with lists in it for more dimensions, and perhaps its bounds in front: `[0:1]={1,2}`. */
export function parseArray(text: string, convert: (item: string) => unknown): unknown[] {
  // The catalogue's own vectors have no braces.
  if (!text.endsWith('}')) return text.split(' ').filter(Boolean).map(convert)
  const open: unknown[][] = [[]]
  for (const [token, inQuotes] of text.slice(text.indexOf('{')).matchAll(ARRAY_TOKEN)) {
    const list = open[open.length - 1]
    if (token === '{') list.push(open[open.push([]) - 1])
    else if (token === '}') open.pop()
    else if (inQuotes !== undefined) list.push(convert(inQuotes.replace(/\\(.)/gs, '$1')))
    else list.push(token === 'NULL' ? null : convert(token))
  }
  return open[0][0] as unknown[]
}
