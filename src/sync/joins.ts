import type { Table } from './source/change-source.js'
import { SetupError } from './source/errors.js'
import { idOf, partsOf } from './source/row-ids.js'
import type { RelatedRows } from './sync-types.js'

/** How the rows of a related table belong to those of the table that embeds them. */
export interface Join {
  /** Columns of the table that embeds. */
  readonly own: readonly string[]
  /** Those of the related table that must equal them. */
  readonly theirs: readonly string[]
  readonly isList: boolean
  /** Gives one spelling to the ids that the database takes as equal. */
  readonly fold: (id: string) => string
}

export function joinBetween(table: Table, related: Table, options: RelatedRows): Join {
  const { own, theirs, isList } = givenJoin(table, related, options) ?? declaredJoin(table, related)
  requireColumns(table, own)
  requireColumns(related, theirs)
  if (own.length !== theirs.length) {
    throw new SetupError({
      fault: `${table.name} (${own}) and ${related.name} (${theirs}) differ in their number of columns.`,
    })
  }
  const isCaseless = theirs.map((name) => related.columns?.find((column) => column.name === name)?.isCaseless)
  const fold = (id: string): string =>
    idOf((partsOf(id, theirs.length) ?? []).map((part, place) => (isCaseless[place] ? withoutCase(part) : part)))
  return { own, theirs, isList, fold }
}

export function requireColumns(table: Table, names: readonly string[]): void {
  const known = table.columns?.map(({ name }) => name)
  const unknown = known && names.find((name) => !known.includes(name))
  if (unknown) throw new SetupError({ fault: `${table.name} has no column "${unknown}". It has ${known.join(', ')}.` })
}

function givenJoin(
  table: Table,
  related: Table,
  { foreignKey, localKey }: RelatedRows,
): Omit<Join, 'fold'> | undefined {
  const columns = [foreignKey ?? localKey ?? []].flat()
  if (foreignKey) return { own: referencedBy(related, columns, table), theirs: columns, isList: true }
  return localKey ? { own: columns, theirs: referencedBy(table, columns, related), isList: false } : undefined
}

/** The primary key, unless a declared foreign key points to other columns. */
function referencedBy(from: Table, columns: readonly string[], to: Table): readonly string[] {
  const declared = from.foreignKeys.find((key) => key.table === to.name && String(key.columns) === String(columns))
  return declared?.referenced ?? to.key
}

function declaredJoin(table: Table, related: Table): Omit<Join, 'fold'> {
  const between = (from: Table, to: Table) => from.foreignKeys.filter((key) => key.table === to.name)
  const joins = [
    ...between(related, table).map((key) => ({ own: key.referenced, theirs: key.columns, isList: true })),
    ...between(table, related).map((key) => ({ own: key.columns, theirs: key.referenced, isList: false })),
  ]
  if (joins.length === 1) return joins[0]
  const found = joins.length === 0 ? 'No foreign key joins' : 'Several foreign keys join'
  throw new SetupError({
    fault: `${found} ${table.name} and ${related.name}. Give foreignKey, a column of the second, or localKey, a column of the first.`,
  })
}

function withoutCase(id: string): string {
  return id
    .normalize('NFD')
    .replace(/\p{M}| +$/gu, '')
    .toLowerCase()
}
