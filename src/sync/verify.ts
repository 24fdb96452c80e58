import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import type { Client } from '../client/client.js'
import { LimberError } from '../protocol/errors.js'
import { exactJson } from '../protocol/json.js'
import { openSource } from './database-url.js'
import { type Document, documentsOf, isValidId } from './documents.js'
import { type Context, Mirror } from './mirror.js'
import { type IndexPlan, planOf } from './plan.js'
import { adoptIndex, recipeOf } from './prepare-index.js'
import { chunked, MOST_IDS, RowTree } from './row-tree.js'
import type { Match } from './source/change-source.js'
import type { SyncComparison, SyncDifference, SyncOptions } from './sync-types.js'
import { Checkpoint } from './target/checkpoint.js'
import { TargetIndex } from './target/target-index.js'
import { VersionClock } from './target/version-clock.js'

type Source = Record<string, unknown>

const LISTED = 100
const MOST_SUSPECTS = 20_000
/** While a sync is running, a difference may be only a change on its way. */
const PAUSES_BESIDE_A_SYNC_MS = [200, 800]

export async function verifySync(
  client: Client,
  url: string,
  { repair = false, ...options }: SyncOptions & { readonly repair?: boolean },
): Promise<SyncComparison[]> {
  const { indices, listeners } = planOf(url, options)
  const context = { client, listeners, clock: new VersionClock(), signal: options.signal }
  const source = await openSource(url, listeners.onNotice)
  try {
    const comparisons: SyncComparison[] = []
    for (const plan of indices) {
      const tree = await RowTree.describe(source, plan.rows)
      const { state } = await Checkpoint.find(client, [plan.name], options.signal)
      const kept = state?.indices.find(({ name }) => name === plan.name)
      if (kept && (state?.database !== source.database || kept.table !== tree.table.name)) {
        throw new LimberError(`The index "${plan.name}" follows ${kept.table} of the ${state?.database}.`)
      }
      if (kept && kept.recipe !== recipeOf(plan)) {
        throw new LimberError(
          `The index "${plan.name}" is synced with other columns, related rows or transform. Give the same options as to its sync.`,
        )
      }
      const index = await TargetIndex.find(client, plan.name)
      if (!index) throw new LimberError(`There is no index "${plan.name}" to compare with. Run the sync first.`)
      if (repair) await adoptIndex(context, plan, tree, index)
      const mirror = repair ? new Mirror(context, plan, tree, index) : undefined
      comparisons.push(await new Comparison(context, plan, tree, mirror, state?.owner !== undefined).run())
    }
    return comparisons
  } finally {
    await source.close()
  }
}

/** Looks up every row in the index, and then every document in the table, a page at a time. */
class Comparison {
  private readonly counts = { rows: 0, missing: 0, extra: 0, changed: 0 }
  private readonly differences: SyncDifference[] = []
  private suspects: SyncDifference[] = []

  /** @param mirror Mends what differs, if it is given. */
  constructor(
    private readonly context: Context,
    private readonly plan: IndexPlan,
    private readonly tree: RowTree,
    private readonly mirror: Mirror | undefined,
    private readonly isSyncRunning: boolean,
  ) {}

  async run(): Promise<SyncComparison> {
    const { client, signal, listeners } = this.context
    const { estimatedRows } = this.tree.table
    for await (const documents of this.expected(undefined)) {
      this.counts.rows += documents.length
      await this.suspect(await this.compare(documents))
      listeners.onProgress({ stage: 'loading', loaded: this.counts.rows, estimatedRows, changes: 0, lag: 0 })
    }
    const index = client.index(this.plan.name)
    await index.refresh({ signal })
    let ids: string[] = []
    for await (const hit of index.scan({ _source: false }, { signal })) {
      if (ids.push(hit._id) < MOST_IDS) continue
      await this.suspect(await this.withoutRows(ids))
      ids = []
    }
    await this.suspect(await this.withoutRows(ids))
    await this.confirm()
    if (this.mirror) await index.refresh({ signal })
    return { table: this.plan.rows.table, index: this.plan.name, ...this.counts, differences: this.differences }
  }

  private async *expected(match: Match | undefined): AsyncGenerator<Document[]> {
    let after: string | undefined
    do {
      const page = await this.tree.page(match, after)
      yield (await documentsOf(page, this.plan, this.context.signal)).documents
      after = page.next
    } while (after !== undefined)
  }

  private async compare(all: readonly Document[]): Promise<SyncDifference[]> {
    const documents = all.filter(({ id }) => isValidId(id))
    const stored = await this.stored(documents.map(({ id }) => id))
    return documents.flatMap(({ id, source }, place): SyncDifference[] => {
      const actual = stored[place]
      if (!source || !actual) return source || actual ? [{ id, kind: source ? 'missing' : 'extra', fields: [] }] : []
      const wanted = exactJson.parse(source) as Source
      const fields = Object.keys({ ...wanted, ...actual }).filter(
        (name) => !this.isSame(name, wanted[name], actual[name]),
      )
      return fields.length > 0 ? [{ id, kind: 'changed', fields }] : []
    })
  }

  /** Elasticsearch 9 rebuilds a vector from its 32-bit floats. */
  private isSame(name: string, wanted: unknown, actual: unknown): boolean {
    const { type } = (this.plan.definition?.mappings.properties ?? this.tree.mapping)[name] ?? {}
    if (type !== 'dense_vector') return isDeepStrictEqual(wanted, actual)
    const [one, other] = [wanted, actual].map((vector) => (Array.isArray(vector) ? vector.map(Math.fround) : undefined))
    return isDeepStrictEqual(one, other)
  }

  private async stored(ids: readonly string[]): Promise<(Source | undefined)[]> {
    if (ids.length === 0) return []
    const { client, signal } = this.context
    const hasVectors = JSON.stringify(this.plan.definition?.mappings ?? this.tree.mapping).includes('"dense_vector"')
    const { docs } = await client.api.mget<{ docs: { _source?: Source; error?: { reason: string } }[] }>(
      { index: this.plan.name, _source_includes: hasVectors ? '*' : undefined, body: { ids } },
      { signal },
    )
    const failure = docs.find(({ error }) => error)?.error
    if (failure) throw new LimberError(`Cannot read "${this.plan.name}": ${failure.reason}`)
    return docs.map(({ _source }) => _source)
  }

  private async withoutRows(ids: readonly string[]): Promise<SyncDifference[]> {
    if (ids.length === 0) return []
    const { table } = this.tree
    const selection = { columns: [], exclude: [], links: [] }
    const { rows } = await table.read({
      selection,
      match: { columns: table.key, ids },
      after: undefined,
      limit: ids.length,
    })
    const present = new Set(rows.map(({ id }) => id))
    return ids.filter((id) => !present.has(id)).map((id) => ({ id, kind: 'extra', fields: [] }))
  }

  private async suspect(found: readonly SyncDifference[]): Promise<void> {
    if (this.suspects.push(...found) >= MOST_SUSPECTS) await this.confirm()
  }

  private async confirm(): Promise<void> {
    let found = this.suspects
    this.suspects = []
    for (const pause of this.isSyncRunning ? PAUSES_BESIDE_A_SYNC_MS : []) {
      if (found.length === 0) break
      await sleep(pause, undefined, { signal: this.context.signal })
      found = await this.compareAgain(found.map(({ id }) => id))
    }
    for (const { kind } of found) this.counts[kind]++
    this.differences.push(...found.slice(0, LISTED - this.differences.length))
    await this.mirror?.copyIds(found.map(({ id }) => id))
    await this.mirror?.settle()
  }

  private async compareAgain(all: readonly string[]): Promise<SyncDifference[]> {
    const found: SyncDifference[] = []
    for (const ids of chunked(all)) {
      const gone = new Set(ids)
      for await (const documents of this.expected({ columns: this.tree.table.key, ids })) {
        found.push(...(await this.compare(documents.filter(({ id }) => gone.delete(id)))))
      }
      found.push(...(await this.compare([...gone].map((id) => ({ id, source: undefined, faults: [] })))))
    }
    return found
  }
}
