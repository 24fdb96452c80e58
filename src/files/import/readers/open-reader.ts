import type { ReadOptions } from '../import-types.js'
import { FileError } from '../source/file-error.js'
import { type FileText, FORMATS_READ, textOf } from '../source/file-text.js'
import type { SourceFile } from '../source/source-file.js'
import { isWorkbook, type Survey } from '../source/survey.js'
import { csvTable } from './csv-table.js'
import { JsonReader } from './json-reader.js'
import { PREAMBLE } from './json-splitters.js'
import type { RecordReader } from './records.js'
import { type Table, TableReader } from './table-reader.js'

/** The contents decide, since names often lie. `text` is undefined for a workbook. */
export async function openReader(
  file: SourceFile,
  found: Survey,
  { format, encoding, delimiter, header, sheet }: ReadOptions,
): Promise<{ reader: RecordReader; text?: FileText }> {
  // A reader is only ever handed its own records, so their type can be forgotten.
  const readerOf = async (table: Table) => (await TableReader.open(table, header)) as unknown as RecordReader
  if (isWorkbook(found)) {
    const { workbookTable } = await import('./workbook-table.js')
    return { reader: await readerOf(await workbookTable(file, sheet)) }
  }
  const text = await textOf(file, found, encoding)
  if (format === 'xlsx') throw new FileError(file.name, undefined, 'it is text, and no workbook. Leave out --format.')
  const start = text.sample.replace(PREAMBLE, '')
  if (!format && /^<(\?xml|!doctype|html|table)/i.test(start))
    throw new FileError(file.name, undefined, `it is XML or HTML. ${FORMATS_READ}`)
  const ending = /\.(json|ndjson|jsonl)(\.gz)?$/i.exec(file.name)?.[1].toLowerCase()
  const isJson = format ? format.endsWith('json') : ending || /^(\[\s*)?\{\s*["}]|^\[\s*\]\s*$/.test(start)
  if (isJson) return { text, reader: new JsonReader(text, (format ?? ending ?? 'json') !== 'json') }
  const table = csvTable(text, delimiter ?? (format === 'tsv' ? '\t' : undefined))
  return { text, reader: await readerOf(table) }
}
