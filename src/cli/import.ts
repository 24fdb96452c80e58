import { existsSync } from 'node:fs'
import { connect } from '../client/connect.js'
import type { ImportResult } from '../files/import/import-types.js'
import { SourceFile } from '../files/import/source/source-file.js'
import { UsageError } from '../protocol/errors.js'
import { printable } from '../protocol/printable.js'
import { parseLocation } from '../transport/location.js'
import type { Command, Invocation } from './command.js'
import { IMPORT_FLAGS, importOptionsOf } from './import-flags.js'
import { counted, print, showProgress, warn } from './terminal.js'

export { IMPORT_FLAGS }

export const importCommand: Command = {
  operands: 'FILE…',
  summary: 'Load CSV, TSV, JSON, NDJSON, elasticdump and XLSX files',
  details: [
    'A file may be gzipped, and - is standard input. The mapping is guessed from the whole file.',
    'Loading a file again does not double it. Each rejected record is reported, and makes the exit code 1.',
  ].join('\n'),
  flags: { 'dry-run': { help: 'Show what is detected, and write nothing' }, ...IMPORT_FLAGS },
  example: 'limber import products.csv --index products --id sku',

  async run(invocation) {
    const { operands, flags, signal } = invocation
    const { index, dryRun } = importOptionsOf(flags)
    const canReadInput = index !== undefined || dryRun
    if (operands.length === 0 && (process.stdin.isTTY || !canReadInput))
      throw new UsageError('import needs a file, or piped input and --index: limber import products.csv')
    if (operands.includes('-') && !canReadInput)
      throw new UsageError('standard input has no name for the index to take. Give --index.')
    const files = await openAll(operands.length > 0 ? operands : ['-'], signal)
    // A dry run does not even make the folder.
    const standIn = dryRun && isAbsent(invocation.location) ? await connect('memory:') : undefined
    try {
      const results = await importAll(
        standIn ? { ...invocation, connect: async () => standIn } : invocation,
        files,
        false,
      )
      return results.some(({ rejected }) => rejected > 0) ? 1 : 0
    } finally {
      await standIn?.close()
    }
  },
}

/** Before anything is written, so that a mistyped name changes nothing. */
export async function openAll(paths: readonly string[], signal?: AbortSignal): Promise<SourceFile[]> {
  const files: SourceFile[] = []
  for (const path of paths) {
    files.push(await (path === '-' ? SourceFile.keep('stdin', process.stdin, signal) : SourceFile.open(path, signal)))
  }
  return files
}

/** Imports the files, reports on each, and closes them. */
export async function importAll(
  invocation: Invocation,
  files: readonly SourceFile[],
  skipUnchanged: boolean,
): Promise<Pick<ImportResult, 'index' | 'rejected'>[]> {
  const options = importOptionsOf(invocation.flags)
  const outcomes: Pick<ImportResult, 'index' | 'rejected'>[] = []
  if (files.length === 0) return outcomes
  const onUnchanged = (file: string, index: string, documents: number): void => {
    print(printable(`${file} is in "${index}" already. The index holds ${counted(documents, 'document')}.`))
    outcomes.push({ index, rejected: 0 })
  }
  try {
    const { importFiles } = await import('../files/import/import-file.js')
    const batches = importFiles(await invocation.connect({ create: true }), files, {
      ...options,
      signal: invocation.signal,
      onUnchanged: skipUnchanged ? onUnchanged : undefined,
      onRejected: ({ file, line, field, reason }) =>
        warn(`${file} line ${line}: ${reason}${field ? ` (field "${field}")` : ''}`),
      onProgress: ({ file, stage, fraction }) => showProgress(`${stage} ${file}`, fraction),
    })
    for await (const results of batches) {
      for (const result of results) {
        if (!options.dryRun) for (const note of result.notes) warn(`${result.file}: ${note}`)
        print((options.dryRun ? preview(result) : [summary(result)]).map(printable).join('\n'))
      }
      outcomes.push(...results)
    }
    return outcomes
  } finally {
    for (const file of files) await file.close()
  }
}

function isAbsent(location: string): boolean {
  const parsed = parseLocation(location)
  return parsed.kind === 'engine' && parsed.folder !== undefined && !existsSync(parsed.folder)
}

function summary(result: ImportResult): string {
  const { file, index, indexed, replaced, documents } = result
  return [
    `Imported ${counted(indexed, 'record')} from ${file} into "${index}".`,
    ...setbacks(result, 'Rejected'),
    ...(replaced > 0 ? [`Replaced ${counted(replaced, 'document')} that the index had already.`] : []),
    ...(documents === indexed ? [] : [`The index holds ${counted(documents, 'document')}.`]),
  ].join(' ')
}

function preview(result: ImportResult): string[] {
  const { file, index, format, indexed, fields, notes } = result
  const width = Math.max(0, ...Object.keys(fields).map((path) => path.length))
  const rows = Object.entries(fields).map(([path, { type, fields: extras = {} }]) => {
    const others = Object.keys(extras).map((name) => `, with ${path}.${name}`)
    return `  ${path.padEnd(width)}  ${type}${others.join('')}`
  })
  const outcome = [`Would import ${counted(indexed, 'record')} into "${index}".`, ...setbacks(result, 'Would reject')]
  return [
    `${file} is ${format}.`,
    ...rows,
    ...notes.map((note) => `Note: ${note}`),
    `${outcome.join(' ')} Nothing was written.`,
  ]
}

function setbacks({ read, rejected, repeatedIds }: ImportResult, verb: string): string[] {
  return [
    ...(rejected > 0 ? [`${verb} ${counted(rejected, 'record')} of the ${read.toLocaleString('en-US')} read.`] : []),
    ...(repeatedIds > 0 ? [`Found ${counted(repeatedIds, 'repeated id')}: of such duplicates, the last is kept.`] : []),
  ]
}
