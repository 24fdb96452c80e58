import { readFileSync } from 'node:fs'
import type { ImportOptions } from '../files/import/import-types.js'
import { messageOf, UsageError } from '../protocol/errors.js'
import { type Flag, type Invocation, wholeNumber } from './command.js'

/** `serve` takes these too. */
export const IMPORT_FLAGS: Readonly<Record<string, Flag>> = {
  index: { value: 'NAME', help: "The index to load into (default: each file's name)" },
  id: { value: 'FIELD', help: "The field that holds each record's id (default: _id, else made from the record)" },
  type: { value: 'FIELD=TYPE', isList: true, help: 'A type in place of the guessed one; repeat it, or use commas' },
  mapping: { value: 'FILE', help: 'A mapping in JSON; the fields that it leaves out are guessed' },
  replace: { help: "Swap the files in for the index's contents, atomically" },
  rejects: { value: 'FILE', help: 'Save the rejected records here, to fix and load again' },
  format: { value: 'FORMAT', help: 'csv, tsv, json, ndjson or xlsx (default: detected)' },
  encoding: { value: 'NAME', help: 'Such as utf-8, windows-1252 or gbk (default: detected)' },
  delimiter: { value: 'CHARACTER', help: 'Between the cells of CSV, such as ; or tab (default: detected)' },
  header: { value: 'LINE', help: 'The line that names the columns, or 0 for none (default: detected)' },
  sheet: { value: 'NAME', help: "A workbook's sheet, by name or number (default: the first with a table)" },
  'date-order': { value: 'ORDER', help: 'dmy or mdy, which settles 01/02/2024' },
  decimal: { value: 'MARK', help: 'point or comma, which settles 1.234' },
}

export function importOptionsOf(flags: Invocation['flags']): ImportOptions {
  const { index, id, rejects, encoding, delimiter, header, sheet } = flags
  const choice = <Value>(flag: string, values: Record<string, Value>, shown: string): Value | undefined => {
    const word = flags[flag]?.toLowerCase()
    if (word === undefined) return undefined
    if (Object.hasOwn(values, word)) return values[word]
    throw new UsageError(`--${flag} takes ${shown}, not "${flags[flag]}".`)
  }
  const formats = { csv: 'csv', tsv: 'tsv', json: 'json', ndjson: 'ndjson', jsonl: 'ndjson', xlsx: 'xlsx' } as const
  return {
    index,
    id,
    rejects,
    encoding,
    sheet,
    types: flags.type === undefined ? undefined : typesOf(flags.type),
    mapping: flags.mapping === undefined ? undefined : mappingIn(flags.mapping),
    replace: flags.replace !== undefined,
    dryRun: flags['dry-run'] !== undefined,
    format: choice('format', formats, 'csv, tsv, json, ndjson or xlsx'),
    delimiter: delimiter === 'tab' || delimiter === '\\t' ? '\t' : delimiter,
    header: header === undefined ? undefined : wholeNumber('header', header, 1_000_000),
    dateOrder: choice('date-order', { dmy: 'dmy', mdy: 'mdy' } as const, 'dmy or mdy'),
    decimal: choice('decimal', { point: '.', '.': '.', comma: ',', ',': ',' } as const, 'point or comma'),
  }
}

/** A field's name may itself have commas. */
function typesOf(list: string): Record<string, string> {
  const pairs = list.split(/(?<==\s*\w+\s*),/).map((pair) => {
    const [, field, type] = /^(.+)=\s*(\w+)\s*$/.exec(pair) ?? []
    if (!field) throw new UsageError(`--type takes a field and a type, as in price=float, not "${pair}".`)
    return [field.trim(), type]
  })
  return Object.fromEntries(pairs)
}

function mappingIn(path: string): object {
  try {
    return JSON.parse(readFileSync(path, 'utf8').trim())
  } catch (error) {
    throw new UsageError(`--mapping takes a file of JSON, and ${path} cannot be read as one: ${messageOf(error)}`)
  }
}
