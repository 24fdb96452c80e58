import type { SyncRejection } from './sync-types.js'

export function describeRejection({ table, id, field, reason }: SyncRejection): string {
  const outcome = field === undefined ? 'The row is not in the index.' : 'The rest of the row is indexed.'
  return `${table} row "${id}": ${reason}${field === undefined ? '' : ` (field "${field}")`}. ${outcome}`
}
