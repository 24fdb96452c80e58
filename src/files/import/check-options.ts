import type { Names } from '../../client/known-options.js'
import { UsageError } from '../../protocol/errors.js'
import { FORMATS, type ImportOptions } from './import-types.js'

export const IMPORT_OPTIONS: Names<ImportOptions> = {
  ...{ index: 1, id: 1, types: 1, mapping: 1, replace: 1, dryRun: 1, rejects: 1 },
  ...{ format: 1, encoding: 1, delimiter: 1, header: 1, sheet: 1, dateOrder: 1, decimal: 1 },
  ...{ signal: 1, onRejected: 1, onProgress: 1 },
}

const CHOICES = { format: FORMATS, dateOrder: ['dmy', 'mdy'], decimal: ['.', ','] } as const

export function checkChoices(options: ImportOptions): void {
  for (const [name, choices] of Object.entries<readonly unknown[]>(CHOICES)) {
    const value = options[name as keyof typeof CHOICES]
    if (value !== undefined && !choices.includes(value))
      throw new UsageError(`${name} is one of ${choices.map((one) => `"${one}"`).join(', ')}, and not "${value}".`)
  }
  if (options.delimiter !== undefined && !/^[^"\r\n]+$/.test(options.delimiter))
    throw new UsageError('The delimiter cannot be empty, a quote or a line break.')
}
