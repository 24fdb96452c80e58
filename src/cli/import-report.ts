import type { ImportResult } from '../files/import/import-types.js'
import { counted, formatCount } from '../protocol/counts.js'

/** What an import did, on one line. */
export function summary(result: ImportResult): string {
  const { file, index, indexed, replaced, documents } = result
  return [
    `Imported ${counted(indexed, 'record')} from ${file} into "${index}".`,
    ...setbacks(result, 'Rejected'),
    ...(replaced > 0 ? [`Replaced ${counted(replaced, 'document')} that the index had already.`] : []),
    ...(documents === indexed ? [] : [`The index holds ${counted(documents, 'document')}.`]),
  ].join(' ')
}

/** What a dry run found, line by line. */
export function preview(result: ImportResult): string[] {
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
    ...(rejected > 0 ? [`${verb} ${counted(rejected, 'record')} of the ${formatCount(read)} read.`] : []),
    ...(repeatedIds > 0 ? [`Found ${counted(repeatedIds, 'repeated id')}: of such duplicates, the last is kept.`] : []),
  ]
}
