import { mappingAt } from '../files/import/mapping/properties.js'
import { counted } from '../protocol/counts.js'
import { UsageError } from '../protocol/errors.js'
import { exactJson, isRecord } from '../protocol/json.js'
import { printable } from '../protocol/printable.js'
import type { IndexDescription } from '../protocol/replies.js'
import { type Command, type Invocation, listIn } from './command.js'
import { describeExisting } from './existing-index.js'
import { pour, print, warn } from './terminal.js'

export const exportCommand: Command = {
  operands: 'INDEX',
  summary: "Write an index's documents as NDJSON or CSV",
  details: 'NDJSON goes back in unchanged with `limber import`. CSV is for spreadsheets.',
  flags: {
    format: { value: 'FORMAT', help: "ndjson or csv (default: by --out's ending, else ndjson)" },
    out: { value: 'FILE', help: 'Write this file, gzipped if it ends in .gz (default: standard output)' },
    query: { value: 'QUERY', help: 'Only what matches: a query in JSON, or text such as "price:>10 AND mouse"' },
    fields: { value: 'NAMES', isList: true, help: 'Only these fields, separated by commas; * stands for any text' },
    delimiter: { value: 'CHARACTER', help: 'Between the cells of CSV: , ; | or tab (default: ,)' },
  },
  example: "limber export products --query 'category:mice' --fields title,price --out mice.csv",

  async run({ operands, flags, signal, connect }) {
    if (operands.length !== 1) throw new UsageError('export needs one index: limber export products')
    const [index] = operands
    const { out } = flags
    const [format, delimiter] = [formatOf(flags), delimiterOf(flags)]
    const fields = listIn(flags.fields)
    const selection = { query: queryOf(flags.query), fields, signal }
    const client = await connect()
    const descriptions = await describeExisting(client, index, signal)
    for (const name of unmapped(fields ?? [], descriptions)) warn(`"${index}" has no field "${name}" in its mapping.`)

    const { exportText } = await import('../files/export/export.js')
    const { pieces, count } = exportText(client, index, { ...selection, format, delimiter })
    if (out === undefined || out === '-') {
      await pour(pieces)
    } else {
      const { writeFileAtomically } = await import('../files/export/write-file.js')
      await writeFileAtomically(out, pieces)
      print(printable(`Exported ${counted(count(), 'document')} from "${index}" to ${out}.`))
    }
    return 0
  },
}

/** These are likely to be typos, but not sure to be: documents may have fields that their mapping lacks. */
function unmapped(fields: readonly string[], indices: readonly IndexDescription[]): string[] {
  const isMapped = (name: string): boolean => indices.some(({ mappings }) => mappingAt(mappings.properties ?? {}, name))
  return fields.filter((name) => !/^_|\*/.test(name) && !isMapped(name))
}

function formatOf({ format, out = '' }: Invocation['flags']): 'ndjson' | 'csv' {
  if (format === 'ndjson' || format === 'csv') return format
  if (format !== undefined) throw new UsageError(`--format takes ndjson or csv, not "${format}".`)
  if (/\.xlsx?$/i.test(out))
    throw new UsageError('export writes no workbooks. Name a .csv file, which a spreadsheet opens.')
  return /\.[ct]sv(\.gz)?$/i.test(out) ? 'csv' : 'ndjson'
}

function delimiterOf({ out = '', delimiter }: Invocation['flags']): string {
  if (delimiter === undefined) return /\.tsv(\.gz)?$/i.test(out) ? '\t' : ','
  if (/^[,;|\t]$/.test(delimiter)) return delimiter
  if (delimiter === 'tab' || delimiter === '\\t') return '\t'
  throw new UsageError(`--delimiter takes , ; | or tab, not "${delimiter}".`)
}

function queryOf(text: string | undefined): object | undefined {
  if (text === undefined) return undefined
  if (!text.trimStart().startsWith('{')) return { query_string: { query: text } }
  try {
    const json = exactJson.parse(text) as Record<string, unknown>
    return Object.keys(json).length === 1 && isRecord(json.query) ? json.query : json
  } catch (error) {
    throw new UsageError(`--query starts like JSON, and is not: ${(error as Error).message}`)
  }
}
