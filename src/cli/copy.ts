import type { CopyResult } from '../files/copy/copy.js'
import { counted } from '../protocol/counts.js'
import { UsageError } from '../protocol/errors.js'
import { printable } from '../protocol/printable.js'
import { type Command, listIn } from './command.js'
import { existingFolder, openLocation } from './open-location.js'
import { print, showStatus, warn } from './terminal.js'

export const copyCommand: Command = {
  operands: 'FROM TO',
  summary: 'Copy indices, with their settings, mappings, aliases and templates',
  details: 'FROM and TO are each a folder or a URL. The exit code is 1 if anything could not be copied.',
  flags: {
    index: {
      value: 'NAMES',
      isList: true,
      help: 'Only these indices, separated by commas; * stands for any text (default: all)',
    },
    overwrite: { help: 'Replace what the target has under the same names' },
  },
  namesLocations: true,
  example: 'limber copy ./limber-data https://elastic:password@cluster:9200',

  async run({ operands, flags, signal }) {
    if (operands.length !== 2) {
      throw new UsageError('copy needs two locations: limber copy ./limber-data https://cluster:9200')
    }
    const { copy } = await import('../files/copy/copy.js')
    existingFolder(operands[0], 'FROM must be a folder that exists, or a URL.')
    const from = await openLocation(operands[0])
    try {
      const to = await openLocation(operands[1], { create: true })
      const copying = copy(from, to, {
        indices: listIn(flags.index),
        overwrite: flags.overwrite !== undefined,
        onProgress: ({ index, documents }) => showStatus(`${index}: ${counted(documents, 'document')}`),
        signal,
      })
      return report(await copying.finally(() => to.close()))
    } finally {
      await from.close()
    }
  },
}

function report({ indices, templates, problems }: CopyResult): number {
  for (const index of indices) {
    if (index.problems.length === 0)
      print(printable(`Copied "${index.name}": ${counted(index.documents, 'document')}.`))
    for (const line of [...index.notes, ...index.problems]) warn(`"${index.name}": ${line}`)
  }
  if (templates.length > 0)
    print(printable(`Copied ${counted(templates.length, 'template')}: ${templates.join(', ')}.`))
  for (const problem of problems) warn(problem)
  return problems.length > 0 || indices.some((index) => index.problems.length > 0) ? 1 : 0
}
