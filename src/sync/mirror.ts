import type { Client } from '../client/client.js'
import { documentsOf, isValidId } from './documents.js'
import type { IndexPlan, Plan } from './plan.js'
import { chunked, type RowTree } from './row-tree.js'
import type { Match, Page } from './source/change-source.js'
import { DocumentWriter } from './target/document-writer.js'
import type { TargetIndex } from './target/target-index.js'
import type { VersionClock } from './target/version-clock.js'

export interface Context {
  readonly client: Client
  readonly listeners: Plan['listeners']
  readonly clock: VersionClock
  readonly signal: AbortSignal | undefined
}

/** The log waits while these are copied. No page is kept for later, when changes may have overtaken it. */
const PAGES_PER_TURN = 4
const TURN_MS = 100

/** Makes documents equal to their rows as they are now. Loads, changes and repairs all write through it. */
export class Mirror {
  private readonly writer: DocumentWriter

  constructor(
    private readonly context: Context,
    private readonly plan: IndexPlan,
    readonly tree: RowTree,
    readonly index: TargetIndex,
  ) {
    const { client, clock, listeners, signal } = context
    const table = plan.rows.table
    this.writer = new DocumentWriter(
      client,
      index.name,
      clock,
      (rest) => listeners.onRejected({ table, ...rest }),
      signal,
    )
  }

  /** Writes the table's next rows, while the database reads ahead. `next` is undefined after the last. */
  async copyPages(after: string | undefined): Promise<{ rows: number; next: string | undefined }> {
    const endsAt = performance.now() + TURN_MS
    let reading = this.readPage(after)
    for (let pages = 1, rows = 0; ; pages++) {
      const { page, version } = await reading
      const isLast = page.next === undefined || pages === PAGES_PER_TURN || performance.now() > endsAt
      if (!isLast) reading = this.readPage(page.next)
      // Its failure is thrown when it is awaited, unless the write fails first.
      reading.catch(() => undefined)
      await this.write(page, version)
      rows += page.rows.length
      if (isLast) return { rows, next: page.next }
    }
  }

  /** Writes the rows that have these ids, and deletes the documents of those that are gone. */
  async copyIds(all: Iterable<string>): Promise<void> {
    for (const ids of chunked(all)) {
      const version = this.context.clock.next()
      const gone = new Set(ids)
      await this.copyMatching({ columns: this.tree.table.key, ids }, gone)
      await this.delete(gone, version)
    }
  }

  async copyMatching(match: Match, unseen?: Set<string>): Promise<void> {
    let after: string | undefined
    do {
      const version = this.context.clock.next()
      const page = await this.tree.page(match, after)
      for (const { id } of page.rows) unseen?.delete(id)
      await this.write(page, version)
      after = page.next
    } while (after !== undefined)
  }

  async delete(ids: Iterable<string>, version: number): Promise<void> {
    for (const id of ids) if (isValidId(id)) await this.writer.write(id, undefined, version)
  }

  /** Deals with the writes that the server has turned down so far. */
  async followUp(): Promise<void> {
    await this.copyIds(await this.writer.followUp())
  }

  /** Resolves when every write so far is acknowledged or reported. */
  async settle(): Promise<void> {
    while (!(await this.writer.flush())) await this.followUp()
  }

  /** Waits for the writes so far without holding up later ones. False if `settle` is needed before they count as done. */
  flush(): Promise<boolean> {
    return this.writer.flush()
  }

  private async readPage(after: string | undefined) {
    const version = this.context.clock.next()
    return { version, page: await this.tree.page(undefined, after) }
  }

  private async write(page: Page, version: number): Promise<void> {
    const { listeners, signal } = this.context
    const { documents, mapping } = await documentsOf(page, this.plan, signal)
    if (!this.plan.definition) await this.index.extend(mapping, listeners.onNotice)
    for (const { id, source, faults } of documents) {
      for (const fault of faults) listeners.onRejected({ table: this.plan.rows.table, id, ...fault })
      if (source !== undefined || isValidId(id)) await this.writer.write(id, source, version)
    }
  }
}
