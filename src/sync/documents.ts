import type { Properties } from '../files/import/mapping/properties.js'
import { messageOf } from '../protocol/errors.js'
import { exactJson, isRecord } from '../protocol/json.js'
import type { IndexPlan } from './plan.js'
import type { Fault, Page, Row } from './source/change-source.js'

/** What a row should be in the index. */
export interface Document {
  readonly id: string
  /** JSON. Undefined if the row should not be there. */
  readonly source: string | undefined
  /** One without a field keeps the whole row out. */
  readonly faults: readonly (Fault | { readonly field?: undefined; readonly reason: string })[]
}

/** The server refuses a document that has one of these at its top. */
const RESERVED =
  /^_(id|index|source|routing|version|seq_no|primary_term|field_names|ignored|tier|doc_count|nested_path)$/
const LONGEST_ID_BYTES = 512

/** Also gives the mapping of the fields that came through as they were read. */
export async function documentsOf(
  { rows, mapping }: Page,
  { transform }: IndexPlan,
  signal: AbortSignal | undefined,
): Promise<{ documents: Document[]; mapping: Properties }> {
  const dropsId = rows.every((row) => repeatsId(row.fields, row))
  if (!transform) {
    const documents = rows.map((row) =>
      documentOf(row, plainJson(withoutReserved(row.fields, repeatsId(row.fields, row)))),
    )
    return { documents, mapping: withoutReserved(mapping, dropsId) }
  }
  const documents: Document[] = []
  const unchanged = new Set<string>()
  for (const row of rows) {
    signal?.throwIfAborted()
    try {
      const result: unknown = await transform({ ...row.fields })
      if (result === null || result === undefined) {
        documents.push({ id: row.id, source: undefined, faults: [] })
        continue
      }
      if (!isRecord(result)) throw new Error('it must return an object, or null')
      for (const name in result) if (result[name] !== null && result[name] === row.fields[name]) unchanged.add(name)
      documents.push(documentOf(row, exactJson.stringify(withoutReserved(result, repeatsId(result, row)))))
    } catch (error) {
      documents.push(refused(row, `transform failed: ${messageOf(error)}`))
    }
  }
  const kept = Object.entries(mapping).filter(([name]) => unchanged.has(name))
  return { documents, mapping: withoutReserved(Object.fromEntries(kept), dropsId) }
}

export function isValidId(id: string): boolean {
  return id !== '' && (id.length * 3 <= LONGEST_ID_BYTES || Buffer.byteLength(id) <= LONGEST_ID_BYTES)
}

export function mappingWithoutReserved(mapping: Properties): Properties {
  return withoutReserved(mapping, true)
}

function documentOf(row: Row, source: string): Document {
  if (isValidId(row.id)) return { id: row.id, source, faults: row.faults }
  return refused(row, `an id must have 1 to ${LONGEST_ID_BYTES} bytes`)
}

function refused({ id }: Row, reason: string): Document {
  return { id, source: undefined, faults: [{ reason }] }
}

function repeatsId({ _id }: Record<string, unknown>, { id }: Row): boolean {
  return _id === undefined || String(_id) === id
}

/** A reserved name gets an underscore at its end. */
function withoutReserved<Value>(fields: Readonly<Record<string, Value>>, dropsId: boolean): Record<string, Value> {
  const isRenamed = (name: string): boolean => name[0] === '_' && RESERVED.test(name)
  const kept = dropsId && '_id' in fields ? withoutId(fields) : fields
  if (!Object.keys(kept).some(isRenamed)) return kept
  return Object.fromEntries(Object.entries(kept).map(([name, value]) => [isRenamed(name) ? `${name}_` : name, value]))
}

function withoutId<Value>({ _id, ...rest }: Readonly<Record<string, Value>>): Record<string, Value> {
  return rest
}

/** A row holds no NaN and no Date, so its nulls need not be looked into. Only a bigint makes the built-in throw. */
function plainJson(fields: object): string {
  try {
    return JSON.stringify(fields)
  } catch {
    return exactJson.stringify(fields)
  }
}
