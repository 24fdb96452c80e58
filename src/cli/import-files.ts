import type { Client } from '../client/client.js'
import type { ImportResult } from '../files/import/import-types.js'
import { SourceFile } from '../files/import/source/source-file.js'
import { counted } from '../protocol/counts.js'
import { printable } from '../protocol/printable.js'
import type { Invocation } from './command.js'
import { importOptionsOf } from './import-flags.js'
import { preview, summary } from './import-report.js'
import { print, showProgress, warn } from './terminal.js'

/** Before anything is written, so that a mistyped name changes nothing. */
export async function openAll(paths: readonly string[], signal: AbortSignal): Promise<SourceFile[]> {
  const files: SourceFile[] = []
  for (const path of paths) {
    files.push(await (path === '-' ? SourceFile.keep('stdin', process.stdin, signal) : SourceFile.open(path, signal)))
  }
  return files
}

/** Imports the files, reports on each, and closes them. */
export async function importAll(
  client: Client,
  files: readonly SourceFile[],
  { flags, signal }: Invocation,
  { skipUnchanged = false } = {},
): Promise<Pick<ImportResult, 'index' | 'rejected'>[]> {
  const options = importOptionsOf(flags)
  const outcomes: Pick<ImportResult, 'index' | 'rejected'>[] = []
  if (files.length === 0) return outcomes
  const onUnchanged = (file: string, index: string, documents: number): void => {
    print(printable(`${file} is in "${index}" already. The index holds ${counted(documents, 'document')}.`))
    outcomes.push({ index, rejected: 0 })
  }
  try {
    const { importFiles } = await import('../files/import/import-file.js')
    const batches = importFiles(client, files, {
      ...options,
      signal,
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
