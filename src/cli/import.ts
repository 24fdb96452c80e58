import type { ImportResult } from '../files/import-file.js'
import { SourceFile } from '../files/source-file.js'
import { UsageError } from '../protocol/errors.js'
import { printable } from '../protocol/printable.js'
import type { Command, Flag, Invocation } from './command.js'
import { counted, print, showProgress, warn } from './terminal.js'

export const IMPORT_FLAGS: Readonly<Record<string, Flag>> = {
  index: { value: 'NAME', help: "The index to load into (default: each file's name)" },
  id: { value: 'FIELD', help: "The field that holds each record's id (default: made from the record's contents)" },
}

export const importCommand: Command = {
  operands: 'FILE…',
  summary: 'Load CSV and NDJSON files',
  details:
    'The mapping is guessed from the whole file. Loading a file again does not double it.\nEach rejected record is reported, and makes the exit code 1.',
  flags: IMPORT_FLAGS,
  example: 'limber import products.csv --index products --id sku',

  async run(invocation) {
    if (invocation.operands.length === 0) throw new UsageError('import needs a file: limber import products.csv')
    const results = await importAll(invocation, await openAll(invocation.operands), false)
    return results.some(({ rejected }) => rejected > 0) ? 1 : 0
  },
}

/** Before anything is written, so that a mistyped name changes nothing. */
export async function openAll(paths: readonly string[]): Promise<SourceFile[]> {
  const files: SourceFile[] = []
  for (const path of paths) files.push(await SourceFile.open(path))
  return files
}

export async function importAll(
  invocation: Invocation,
  files: readonly SourceFile[],
  skipUnchanged: boolean,
): Promise<ImportResult[]> {
  const { flags, signal } = invocation
  const { importFile } = await import('../files/import-file.js')
  const client = await invocation.connect({ create: true })
  const results: ImportResult[] = []
  for (const file of files) {
    const result = await importFile(client, file, {
      index: flags.index,
      id: flags.id,
      skipUnchanged,
      signal,
      onRejected: ({ line, field, reason }) =>
        warn(`${file.path} line ${line}: ${reason}${field ? ` (field "${field}")` : ''}`),
      onNote: (note) => warn(`${file.path}: ${note}`),
      onProgress: (stage, fraction) => showProgress(`${stage} ${file.path}`, fraction),
    })
    print(printable(summary(file.path, result)))
    results.push(result)
  }
  return results
}

function summary(path: string, { index, skipped, indexed, replaced, rejected, documents }: ImportResult): string {
  const holds = `The index holds ${counted(documents, 'document')}.`
  if (skipped) return `${path} is in "${index}" already. ${holds}`
  return [
    `Imported ${counted(indexed, 'record')} from ${path} into "${index}".`,
    ...(rejected > 0 ? [`Rejected ${counted(rejected, 'record')}.`] : []),
    ...(replaced > 0 ? [`${counted(replaced, 'record')} replaced one with the same id.`] : []),
    ...(documents === indexed ? [] : [holds]),
  ].join(' ')
}
