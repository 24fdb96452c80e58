import { parseJson } from '../../engine/json/parse.js'
import { stringifyJson } from '../../engine/json/stringify.js'
import { isObject, type Json, type JsonObject } from '../../engine/json/value.js'
import { matchesGlob } from '../../engine/mapping/glob.js'
import { LimberError } from '../../protocol/errors.js'
import { guarded } from '../cell-guard.js'
import type { VerbatimDocument } from './stored-documents.js'

/** Without it, Excel reads the file in the machine's code page. */
const BYTE_ORDER_MARK = '\ufeff'
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/

/**
 * A header and a row for each document. An object's members get dotted columns, and an array stays JSON in one cell.
 * The documents are read twice: a mapping need not list all their fields, and the header must.
 */
export async function* csvLines(
  read: () => AsyncIterable<VerbatimDocument>,
  { fields = [], delimiter = ',' }: { readonly fields?: readonly string[]; readonly delimiter?: string },
): AsyncGenerator<string> {
  const found = new Set<string>()
  for await (const document of read()) for (const name of cellsOf(document).keys()) found.add(name)
  const columns = new Set(['_id', ...fields.flatMap((field) => columnsFor(field, found)), ...found])
  const lineOf = (values: readonly Json[]): string => `${values.map(spell).join(delimiter)}\r\n`

  yield BYTE_ORDER_MARK + lineOf([...columns])
  for await (const document of read()) {
    const cells = cellsOf(document)
    const late = [...cells.keys()].find((name) => !columns.has(name))
    if (late !== undefined) throw new LimberError(`The field "${late}" appeared during the export. Export again.`)
    yield lineOf([...columns].map((name) => cells.get(name) ?? null))
  }
}

/** A field that was asked for by name has its column, even if no document has it. */
function columnsFor(field: string, found: ReadonlySet<string>): string[] {
  const matches = [...found].filter((name) => matchesGlob(field, name) || matchesGlob(`${field}.*`, name))
  return matches.length > 0 || field.includes('*') ? matches : [field]
}

function cellsOf({ id, routing, source }: VerbatimDocument): Map<string, Json> {
  const cells = new Map<string, Json>([['_id', id]])
  if (routing !== undefined) cells.set('_routing', routing)
  const addMembers = (object: JsonObject, prefix: string): void => {
    for (const [key, value = null] of Object.entries(object)) {
      const name = prefix + key
      if (isObject(value)) addMembers(value, `${name}.`)
      // As in the index, "a.b" beside { a: { b } } gives one field two values.
      else cells.set(name, cells.has(name) ? [cells.get(name) ?? null, value].flat() : value)
    }
  }
  addMembers(parseJson(source, 'verbatim') as JsonObject, '')
  return cells
}

function spell(value: Json): string {
  if (value === null) return ''
  const text = typeof value === 'string' ? guarded(value) : stringifyJson(value)
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}
