import { LimberError } from '../protocol/errors.js'
import type { IndexDescription } from '../protocol/replies.js'
import { BatchingIndexer } from './bulk/batching-indexer.js'
import type { BulkStats } from './bulk/bulk-types.js'
import { describe } from './ensure.js'
import { hasType, IndexContext } from './index-context.js'
import type { IndexDefinition } from './mapping/define-index.js'
import { scan } from './scan.js'
import { count } from './searching.js'

export interface MigrateOptions<Document> {
  /** Makes each new document from the stored one. By default it is copied as it is. */
  readonly transform?: (stored: Record<string, unknown>, id: string) => Document | Promise<Document>
  readonly onProgress?: (stats: BulkStats) => void
  /** Aborting undoes the migration. */
  readonly signal?: AbortSignal
}

export interface MigrateResult {
  /** The concrete index that held the documents. Undefined if there was none. */
  readonly from: string | undefined
  readonly to: string
  readonly documents: number
}

/** Kept from the old index unless the definition gives them. */
const CARRIED_SETTINGS = ['number_of_shards', 'number_of_replicas', 'refresh_interval', 'max_result_window']

/**
 * Writes to the old index are blocked before the copy begins, so each write is either in the copy or refused. Reads go
 * to the old index until one atomic change of aliases. Creating the new index is the lock against a second migration.
 */
export async function migrate(index: IndexContext, options: MigrateOptions<unknown>): Promise<MigrateResult> {
  const { requester, definition } = index
  const { name } = definition
  const [current, ...others] = Object.entries((await describe(index, {})) ?? {})
  if (others.length > 0) throw new LimberError(`"${name}" stands for several indices, and migrate() rebuilds one.`)
  if (!current) return createFirstVersion(index)

  const [from, old] = current
  const to = `${name}_v${Number(from === name ? 1 : (/_v(\d+)$/.exec(from)?.[1] ?? 1)) + 1}`
  const source = contextFor(index, { name: from, mappings: old.mappings })
  const target = contextFor(index, { name: to, settings: withCarriedSettings(definition, old) })
  await createVersion(target, {})
  try {
    await requester.call({
      method: 'PUT',
      path: `${source.path}/_block/write`,
      endpoint: 'indices.add_block',
      repeatable: true,
    })
    const documents = await copy(source, target, options)
    options.signal?.throwIfAborted()
    const body = { actions: swapActions(name, from, to, old) }
    await requester.call({ method: 'POST', path: '/_aliases', body, endpoint: 'indices.update_aliases' })
    return { from, to, documents }
  } catch (error) {
    // The swap may have been applied and only its reply lost. The new index is then the only copy.
    if (to in ((await describe(index, {})) ?? {})) return { from, to, documents: await count(target, undefined, {}) }
    await undo(source, target, old)
    throw error
  }
}

/** Several processes may start at once. The one that comes second finds the alias in place, and has nothing to do. */
async function createFirstVersion(index: IndexContext): Promise<MigrateResult> {
  const { name } = index.definition
  const to = `${name}_v1`
  try {
    await createVersion(contextFor(index, { name: to }), { [name]: {} })
  } catch (error) {
    if (!(to in ((await describe(index, {})) ?? {}))) throw error
  }
  return { from: undefined, to, documents: 0 }
}

function contextFor({ requester, definition }: IndexContext, changes: Partial<IndexDefinition>): IndexContext {
  return new IndexContext(requester, { ...definition, ...changes })
}

function withCarriedSettings({ settings = {} }: IndexDefinition, old: IndexDescription): Record<string, unknown> {
  const given = { ...settings, ...(settings.index as object | undefined) }
  const carried = CARRIED_SETTINGS.filter((name) => !(name in given) && !(`index.${name}` in given))
  return { ...Object.fromEntries(carried.map((name) => [name, old.settings.index[name]])), ...settings }
}

async function createVersion({ requester, path, definition }: IndexContext, aliases: object): Promise<void> {
  const { name, mappings, settings } = definition
  try {
    await requester.call({ method: 'PUT', path, body: { mappings, settings, aliases }, endpoint: 'indices.create' })
  } catch (cause) {
    if (!hasType(cause, 'resource_already_exists_exception')) throw cause
    throw new LimberError(
      `"${name}" exists already: another migration is running, or one was cut short. If none is running, delete "${name}" and migrate again.`,
      { cause },
    )
  }
}

async function copy(source: IndexContext, target: IndexContext, options: MigrateOptions<unknown>): Promise<number> {
  const { transform, onProgress, signal } = options
  await source.requester.call({ method: 'POST', path: `${source.path}/_refresh`, endpoint: 'indices.refresh' })
  const indexer = new BatchingIndexer<unknown>(target, { refresh: true, onProgress, signal })
  try {
    for await (const { _id: id, _routing: routing, _source } of scan(source, {}, { signal })) {
      if (_source === undefined) throw new LimberError(`"${source.definition.name}" keeps no _source to copy.`)
      const document = transform ? await transform(_source as Record<string, unknown>, id) : _source
      await indexer.add({ id, routing, document })
    }
  } catch (error) {
    // A write that came after the target was deleted would create it again.
    await indexer.close().catch(() => undefined)
    throw error
  }
  await indexer.close()
  const [expected, copied] = await Promise.all([count(source, undefined, {}), count(target, undefined, {})])
  if (expected !== copied)
    throw new LimberError(`The migration copied ${copied} of ${expected} documents, and was undone.`)
  return copied
}

/** An alias cannot share its name with an index, so the first migration deletes the old one. Later ones keep it. */
function swapActions(name: string, from: string, to: string, { aliases }: IndexDescription): object[] {
  const additions = Object.entries({ [name]: {}, ...aliases }).map(([alias, rest]) => ({
    add: { ...rest, index: to, alias },
  }))
  if (from === name) return [{ remove_index: { index: from } }, ...additions]
  return [...Object.keys(aliases).map((alias) => ({ remove: { index: from, alias } })), ...additions]
}

async function undo(source: IndexContext, target: IndexContext, old: IndexDescription): Promise<void> {
  const { requester } = source
  const body = { 'index.blocks.write': (old.settings.index.blocks as { write?: string } | undefined)?.write ?? null }
  await requester.call({ method: 'DELETE', path: target.path, endpoint: 'indices.delete' })
  await requester.call({ method: 'PUT', path: `${source.path}/_settings`, body, endpoint: 'indices.put_settings' })
}
