import { EventEmitter, once } from 'node:events'
import { EngineError, illegalArgument } from '../errors.js'
import { HeldSearches } from '../search/held-searches.js'
import type { Scroll } from '../search/scroll.js'
import type { SearchTarget } from '../search/target.js'
import type { Storage } from '../store/storage.js'
import { SerialQueue } from '../tasks/serial-queue.js'
import { type Aliases, checkAliases } from './aliases.js'
import { BLANK_BLUEPRINT, type Blueprint, combineBlueprints } from './blueprint.js'
import { allowsAutoCreate, DEFAULT_CLUSTER_SETTINGS } from './cluster-settings.js'
import { IndexDefinition } from './definition.js'
import { decodeEngineState, type EngineState, encodeEngineState, newEngineState } from './engine-state.js'
import { randomUuid } from './identifiers.js'
import { Index } from './index.js'
import { checkIndexName, invalidIndexName, refuseDateMath } from './index-name.js'
import { DEFAULT_RESOLUTION, indexNotFound, type Resolution, resolveNames } from './resolution.js'
import { toSearchTargets } from './search-targets.js'
import { IndexSettings, type SettingValue } from './settings.js'
import { blueprintsFor, findIndexTemplate } from './templates.js'

/** New aliases for some indices, and indices to delete in the same step. */
export interface AliasChange {
  readonly aliases: Map<Index, Aliases>
  readonly removed: Set<Index>
}

/** All of an engine's indices and aliases by name, and what they share. */
export class Catalogue {
  readonly scrolls = new HeldSearches<Scroll>()
  readonly pointsInTime = new HeldSearches<undefined>()
  /** The cluster settings that end with the process. */
  transientSettings: ReadonlyMap<string, SettingValue> = new Map()
  /** Set when the engine begins to close. From then on, no request may start to wait. */
  closing = false
  private readonly names = { indices: new Map<string, Index>(), aliases: new Map<string, Index[]>() }
  /** Indices, aliases and templates change one request at a time, so that each is checked against what it then meets. */
  private readonly changes = new SerialQueue()
  private readonly events = new EventEmitter().setMaxListeners(0)
  /** By name, the deleted indices whose files are still there, which they stay if the disk refused their removal. */
  private readonly undestroyed = new Map<string, Index>()
  private current = newEngineState()

  private constructor(private readonly storage: Storage) {}

  /** Takes the storage over: it is closed with the catalogue, or at once if it cannot be opened. */
  static async open(storage: Storage): Promise<Catalogue> {
    const catalogue = new Catalogue(storage)
    try {
      await catalogue.load()
      return catalogue
    } catch (error) {
      await catalogue.close().catch(() => undefined)
      throw error
    }
  }

  get state(): EngineState {
    return this.current
  }

  /** A cluster setting that has a default. */
  setting(name: string): string {
    return String(
      this.transientSettings.get(name) ?? this.current.settings.get(name) ?? DEFAULT_CLUSTER_SETTINGS.get(name),
    )
  }

  /** Whether an index or an alias has exactly that name. */
  has(name: string): boolean {
    return this.names.indices.has(name) || this.isAlias(name)
  }

  isAlias(name: string): boolean {
    return this.names.aliases.has(name)
  }

  /** The one index that a name or an alias stands for, if it may be read. */
  require(name: string): Index {
    const [index, second] = this.membersOf(name)
    if (second)
      throw illegalArgument(
        `alias [${name}] has more than one index associated with it, can't execute a single index op`,
      )
    return index.check('read')
  }

  /** The index that takes the writes to a name or an alias, if it may be written. */
  requireWritable(name: string): Index {
    const exact = this.names.indices.get(name)
    if (exact) return exact.check('write')
    const members = this.membersOf(name)
    const writer = members.find((index) => index.aliasTable.get(name)?.is_write_index ?? members.length === 1)
    if (writer) return writer.check('write')
    throw illegalArgument(
      `no write index is defined for alias [${name}]. The write index may be explicitly disabled using is_write_index=false or the alias points to multiple indices without one being designated as a write index`,
    )
  }

  /** Resolves names, wildcards and `-exclusions`, in order of name. An empty list stands for all. */
  resolve(expressions: readonly string[], resolution: Resolution = DEFAULT_RESOLUTION): Index[] {
    return [...new Set(resolveNames(this.names, expressions, resolution).map(({ index }) => index))]
  }

  /** The same, with the filters of the aliases by which they were named. */
  resolveTargets(expressions: readonly string[], resolution: Resolution): SearchTarget[] {
    const only = expressions.length === 1 ? this.names.indices.get(expressions[0]) : undefined
    return only && !only.closed
      ? [only.check('read')]
      : toSearchTargets(resolveNames(this.names, expressions, resolution))
  }

  /** The index is durable when this resolves. */
  create(name: string, blueprint: Blueprint): Promise<Index> {
    return this.changes.run(() => this.add(name, blueprint))
  }

  /** Call it before writing to a name. It may make the index from the templates, or try a disk that has failed again. */
  async prepareWrite(name: string, createsIndex: boolean): Promise<void> {
    if (this.has(name)) {
      for (const { shard } of this.membersOf(name)) await shard.retryFailedLog()
      return
    }
    if (!createsIndex) return
    await this.changes.run(async () => {
      if (this.has(name)) return
      const allowed =
        findIndexTemplate(this.current.templates, name)?.allowAutoCreate ??
        allowsAutoCreate(this.setting('action.auto_create_index'), name)
      if (!allowed)
        throw indexNotFound(name, ' and [action.auto_create_index] or its template forbids making it for a write')
      await this.add(name, BLANK_BLUEPRINT)
    })
  }

  /** Deletes none if one of the names is in error. */
  delete(expressions: readonly string[], resolution: Resolution): Promise<void> {
    return this.changes.run(() =>
      this.remove(this.resolve(expressions, resolution).map((index) => index.check('delete'))),
    )
  }

  /** The plan is made when no other change is under way. No request sees a part of it applied. */
  changeAliases(plan: () => AliasChange): Promise<void> {
    return this.changes.run(async () => {
      const { aliases, removed } = plan()
      const kept = [...this.names.indices.values()].filter((index) => !removed.has(index))
      const aliasesOf = (index: Index): Aliases => aliases.get(index) ?? index.aliasTable
      checkAliases(new Map(kept.map((index) => [index.name, aliasesOf(index)])))
      const uuids = [...this.current.removed, ...[...removed].map(({ uuid }) => uuid)]
      await this.save({ aliases: new Map(kept.map((index) => [index.uuid, aliasesOf(index)])), removed: uuids })
      await this.remove([...removed])
    })
  }

  /** Changes the templates or the persistent settings, durably. */
  changeState(change: (state: EngineState) => Partial<Pick<EngineState, 'templates' | 'settings'>>): Promise<void> {
    return this.changes.run(() => this.save(change(this.current)))
  }

  /** Resolves when the names next change, or the engine begins to close. */
  async nextChange(signal: AbortSignal): Promise<void> {
    await once(this.events, 'change', { signal })
  }

  /** Lets the requests that wait for a refresh or for an index end now. */
  beginClosing(): void {
    this.closing = true
    for (const index of this.names.indices.values()) index.refresher.stop()
    this.events.emit('change')
  }

  /** Closes every index and the storage, even if one of them fails. */
  async close(): Promise<void> {
    await this.changes.idle()
    this.releaseSearches()
    const outcomes = await Promise.allSettled([...this.names.indices.values()].map((index) => index.close()))
    this.names.indices.clear()
    await this.storage.close()
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
  }

  private async load(): Promise<void> {
    const stored = await this.storage.readState()
    if (stored !== undefined) this.current = decodeEngineState(stored)
    for (const store of await this.storage.list()) {
      const index = this.current.removed.includes(store.uuid) ? await store.destroy() : await Index.open(store)
      if (index) this.names.indices.set(index.name, index)
    }
    if (stored === undefined || this.current.removed.length > 0) await this.save({ removed: [] })
    this.relink()
  }

  private membersOf(name: string): readonly Index[] {
    const exact = this.names.indices.get(name)
    const members = exact ? [exact] : this.names.aliases.get(name)
    if (members) return members
    refuseDateMath(name)
    throw indexNotFound(name)
  }

  private async add(name: string, requested: Blueprint): Promise<Index> {
    this.checkNameIsFree(name)
    // Otherwise the next opening would find two indices of one name.
    await this.finishRemoving(name)
    const { settings, mappings, aliases } = combineBlueprints([
      ...blueprintsFor(this.current.templates, name),
      requested,
    ])
    const uuid = randomUuid()
    const definition = IndexDefinition.create(name, IndexSettings.create(name, uuid, settings), mappings)
    if (aliases.has(name)) throw illegalArgument(`alias name [${name}] self-conflicts with index name`)
    if (aliases.size > 0) {
      checkAliases(
        new Map([...this.names.indices].map(([other, index]) => [other, index.aliasTable])).set(name, aliases),
      )
      // They are stored first, so that a crash cannot leave the index without them.
      await this.save({ aliases: new Map(this.current.aliases).set(uuid, aliases) })
    }
    const store = await this.storage.create(uuid, name)
    const index = await Index.create(store, definition).catch(async (error) => {
      await store.destroy().catch(() => undefined)
      throw error
    })
    this.names.indices.set(name, index)
    if (this.closing) index.refresher.stop()
    this.relink()
    return index
  }

  private checkNameIsFree(name: string): void {
    checkIndexName(name)
    if (this.isAlias(name)) throw invalidIndexName(name, 'already exists as alias')
    const existing = this.names.indices.get(name)
    if (!existing) return
    const details = { index_uuid: existing.uuid, index: name }
    throw new EngineError('resource_already_exists_exception', `index [${name}/${existing.uuid}] already exists`, {
      details,
    })
  }

  /** All the names go at once, and then the data. */
  private async remove(indices: readonly Index[]): Promise<void> {
    for (const index of indices) {
      this.names.indices.delete(index.name)
      this.undestroyed.set(index.name, index)
      this.releaseSearches(index.uuid)
    }
    this.relink()
    const failures: unknown[] = []
    for (const { name } of indices) await this.finishRemoving(name).catch((error) => failures.push(error))
    if (failures.length > 0) throw failures[0]
  }

  private async finishRemoving(name: string): Promise<void> {
    await this.undestroyed.get(name)?.destroy()
    this.undestroyed.delete(name)
  }

  private releaseSearches(uuid?: string): void {
    this.scrolls.releaseAll(uuid)
    this.pointsInTime.releaseAll(uuid)
  }

  /** The change takes effect only once it is durable. Requests see new aliases after the next `relink`. */
  private async save(change: Partial<EngineState>): Promise<void> {
    const state = { ...this.current, ...change, version: this.current.version + 1 }
    await this.storage.writeState(encodeEngineState(state))
    this.current = state
  }

  private relink(): void {
    const { indices, aliases } = this.names
    aliases.clear()
    for (const index of indices.values()) {
      index.aliasTable = this.current.aliases.get(index.uuid) ?? new Map()
      for (const name of index.aliasTable.keys()) aliases.set(name, [...(aliases.get(name) ?? []), index])
    }
    this.events.emit('change')
  }
}
