import { merged, type Properties } from '../files/import/mapping/properties.js'
import { type Join, joinBetween, requireColumns } from './joins.js'
import type { ChangeSource, Match, Page, Row, Selection, Table, Watch } from './source/change-source.js'
import { idsIn } from './source/row-ids.js'
import { selected } from './source/sql-page.js'
import { setField } from './source/values.js'
import type { RowOptions } from './sync-types.js'

interface Branch extends Join {
  readonly field: string
  readonly tree: RowTree
}

/** A page is sized by the rows before it, so that wide rows do not fill the memory. */
const PAGE_BYTES = 1_000_000
const FIRST_PAGE_ROWS = 16
const MOST_PAGE_ROWS = 2000
export const MOST_IDS = 1024

/** A table, with the tables whose rows are embedded in its own. */
export class RowTree {
  private readonly selection: Selection
  private pageRows = FIRST_PAGE_ROWS

  /** @param watched The columns by which a changed row is traced to its documents: the key, or those of the join. */
  private constructor(
    readonly table: Table,
    options: RowOptions,
    readonly watched: readonly string[],
    private readonly branches: readonly Branch[],
    isRoot: boolean,
  ) {
    const { columns, exclude = [] } = options
    requireColumns(table, [...(columns ?? []), ...exclude])
    const links = new Set([...(isRoot ? [] : watched), ...branches.flatMap(({ own }) => own)])
    this.selection = { columns, exclude, links: [...links] }
  }

  static async describe(source: ChangeSource, options: RowOptions): Promise<RowTree> {
    const grow = async (table: Table, rows: RowOptions, join?: Join): Promise<RowTree> => {
      const branches: Branch[] = []
      for (const [field, related] of Object.entries(rows.related ?? {})) {
        const other = await source.describe(related.table)
        const toOther = joinBetween(table, other, related)
        branches.push({ ...toOther, field, tree: await grow(other, related, toOther) })
      }
      return new RowTree(table, rows, join?.theirs ?? table.key, branches, !join)
    }
    return grow(await source.describe(options.table), options)
  }

  get watches(): Watch[] {
    return [{ table: this.table, columns: this.watched }, ...this.branches.flatMap(({ tree }) => tree.watches)]
  }

  /** All that the documents depend on, but for the rows themselves. */
  get shape(): unknown {
    const { name, key, revision } = this.table
    const branches = this.branches.map(({ tree, ...branch }) => [branch, tree.shape])
    return [name, key, revision, this.columns.map((column) => [column.name, column.type]), branches]
  }

  /** The type that each column has in the index, by its dotted path. */
  get fieldTypes(): Record<string, string> {
    const own = this.columns.map(({ name, mapping }) => [name, mapping?.type ?? (mapping ? 'object' : 'json')])
    const embedded = this.branches.flatMap(({ field, tree }) =>
      Object.entries(tree.fieldTypes).map(([path, type]) => [`${field}.${path}`, type]),
    )
    return Object.fromEntries([...own, ...embedded])
  }

  /** What the columns' types tell, before any row is read. */
  get mapping(): Properties {
    const own = this.columns.flatMap(({ name, mapping }) => (mapping ? [[name, mapping]] : []))
    const embedded = this.branches.map(({ field, tree }) => [field, { properties: tree.mapping }])
    return Object.fromEntries([...own, ...embedded])
  }

  /** One page of rows with their related rows, and the id to go on after, unless it is the last. */
  async page(match: Match | undefined, after: string | undefined): Promise<Page & { next: string | undefined }> {
    const limit = this.pageRows
    const { rows, ...own } = await this.table.read({ selection: this.selection, match, after, limit })
    let { bytes, mapping } = own
    for (const branch of this.branches) {
      const related = await this.embed(rows, branch)
      bytes += related.bytes
      mapping = { ...mapping, [branch.field]: { properties: related.mapping } }
    }
    if (rows.length > 0) {
      const fitting = Math.ceil((PAGE_BYTES * rows.length) / (bytes + 1))
      this.pageRows = Math.min(fitting, MOST_PAGE_ROWS, Math.max(limit, rows.length * 4))
    }
    return { rows, bytes, mapping, next: rows.length < limit ? undefined : rows.at(-1)?.id }
  }

  /**
   * Matches for the rows of this table that hold a changed row of a related one, however deep.
   * @param changedIn The ids that a table's changes spell in the given columns.
   */
  async *holdersOf(changedIn: (table: Table, columns: readonly string[]) => string[]): AsyncGenerator<Match> {
    for (const { own, tree } of this.branches) {
      for (const ids of chunked(changedIn(tree.table, tree.watched))) yield { columns: own, ids }
      for await (const match of tree.holdersOf(changedIn)) {
        for await (const ids of tree.watchedIdsOf(match)) yield { columns: own, ids }
      }
    }
  }

  private get columns() {
    const embedded = this.branches.map(({ field }) => field)
    return selected(this.table.columns ?? [], this.selection).filter(({ name }) => !embedded.includes(name))
  }

  private async *watchedIdsOf(match: Match): AsyncGenerator<string[]> {
    const selection = { columns: [], exclude: [], links: this.watched }
    for (let after: string | undefined; ; ) {
      const { rows } = await this.table.read({ selection, match, after, limit: MOST_IDS })
      yield* chunked(rows.flatMap((row) => idsIn(row.links, this.watched)))
      if (rows.length < MOST_IDS) return
      after = rows.at(-1)?.id
    }
  }

  private async embed(
    rows: readonly Row[],
    { field, tree, own, theirs, isList, fold }: Branch,
  ): Promise<Omit<Page, 'rows'>> {
    const groups = new Map<string, Map<string, Row>>()
    let bytes = 0
    let mapping: Properties = {}
    for (const ids of chunked(rows.flatMap((row) => idsIn(row.links, own)))) {
      let after: string | undefined
      do {
        const page = await tree.page({ columns: theirs, ids }, after)
        for (const row of page.rows) {
          for (const id of idsIn(row.links, theirs).map(fold))
            groups.set(id, (groups.get(id) ?? new Map()).set(row.id, row))
        }
        bytes += page.bytes
        mapping = merged(page.mapping, mapping)
        after = page.next
      } while (after !== undefined)
    }
    for (const row of rows) {
      const related = idsIn(row.links, own).flatMap((id) => [...(groups.get(fold(id))?.values() ?? [])])
      const values = related.map(({ fields }) => fields)
      setField(row.fields, field, isList || Array.isArray(row.links[own[0]]) ? values : (values[0] ?? null))
      for (const fault of related.flatMap(({ faults }) => faults))
        row.faults.push({ ...fault, field: `${field}.${fault.field}` })
    }
    return { bytes, mapping }
  }
}

/** Each id once, in lists that fit in one query. */
export function* chunked(ids: Iterable<string>): Generator<string[]> {
  const unique = [...new Set(ids)]
  for (let start = 0; start < unique.length; start += MOST_IDS) yield unique.slice(start, start + MOST_IDS)
}
