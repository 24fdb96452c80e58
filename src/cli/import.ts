import { existsSync } from 'node:fs'
import { connect } from '../client/connect.js'
import { UsageError } from '../protocol/errors.js'
import { parseLocation } from '../transport/location.js'
import type { Command } from './command.js'
import { importAll, openAll } from './import-files.js'
import { IMPORT_FLAGS, importOptionsOf } from './import-flags.js'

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
      const client = standIn ?? (await invocation.connect({ create: true }))
      const results = await importAll(client, files, invocation)
      return results.some(({ rejected }) => rejected > 0) ? 1 : 0
    } finally {
      await standIn?.close()
    }
  },
}

function isAbsent(location: string): boolean {
  const parsed = parseLocation(location)
  return parsed.kind === 'engine' && parsed.folder !== undefined && !existsSync(parsed.folder)
}
