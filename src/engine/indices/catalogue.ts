import { EventEmitter, once } from 'node:events'
import { EngineError } from '../errors.js'
import type { Json } from '../json/value.js'
import type { Storage } from '../store/storage.js'
import { SerialQueue } from '../tasks/serial-queue.js'
import { IndexDefinition } from './definition.js'
import { randomUuid } from './identifiers.js'
import { Index } from './index.js'
import { checkIndexName, refuseDateMath } from './index-name.js'
import { DEFAULT_RESOLUTION, indexNotFound, type Resolution, resolveNames } from './resolution.js'
import { IndexSettings, type SettingChanges } from './settings.js'

/** What a request says of a new index. */
export interface IndexBlueprint {
  readonly settings?: SettingChanges
  readonly mappings?: Json
}

/** All of an engine's indices, by name. */
export class Catalogue {
  /** Stands for the cluster's uuid, for as long as the engine is open. */
  readonly uuid = randomUuid()
  /** Set when the engine begins to close. From then on, no request may start to wait. */
  closing = false
  private readonly byName = new Map<string, Index>()
  /** Indices are made and deleted one at a time, so that two requests can never make the same one. */
  private readonly changes = new SerialQueue()
  private readonly events = new EventEmitter().setMaxListeners(0)

  private constructor(private readonly storage: Storage) {}

  /** Takes the storage over: it is closed with the catalogue, or at once if an index fails to open. */
  static async open(storage: Storage): Promise<Catalogue> {
    const catalogue = new Catalogue(storage)
    try {
      for (const store of await storage.list()) {
        const index = await Index.open(store)
        catalogue.byName.set(index.name, index)
      }
      return catalogue
    } catch (error) {
      await catalogue.close().catch(() => undefined)
      throw error
    }
  }

  /** The index of exactly that name. */
  find(name: string): Index | undefined {
    return this.byName.get(name)
  }

  /** The index of exactly that name, or a 404. */
  require(name: string): Index {
    const index = this.byName.get(name)
    if (index) return index
    refuseDateMath(name)
    throw indexNotFound(name)
  }

  /** Resolves names, wildcards and `-exclusions`, in order of name. An empty list stands for all. */
  resolve(expressions: readonly string[], resolution: Resolution = DEFAULT_RESOLUTION): Index[] {
    const only = expressions.length === 1 ? this.byName.get(expressions[0]) : undefined
    return only ? [only] : resolveNames(this.byName, expressions, resolution)
  }

  /** The index is durable when this resolves. */
  create(name: string, blueprint: IndexBlueprint): Promise<Index> {
    return this.changes.run(() => this.add(name, blueprint))
  }

  /** The index of that name, made with no mapping if there is none. */
  findOrCreate(name: string): Index | Promise<Index> {
    return this.byName.get(name) ?? this.changes.run(() => this.byName.get(name) ?? this.add(name, {}))
  }

  /** Deletes none if one of the names is in error. */
  delete(expressions: readonly string[], resolution: Resolution): Promise<void> {
    return this.changes.run(async () => {
      for (const index of this.resolve(expressions, resolution)) {
        this.byName.delete(index.name)
        await index.destroy()
      }
    })
  }

  /** Resolves when an index is next made, or the engine begins to close. */
  async nextChange(signal: AbortSignal): Promise<void> {
    await once(this.events, 'change', { signal })
  }

  /** Lets the requests that wait for a refresh or for an index end now. */
  beginClosing(): void {
    this.closing = true
    for (const index of this.byName.values()) index.refresher.stop()
    this.events.emit('change')
  }

  /** Closes every index and the storage, even if one of them fails. */
  async close(): Promise<void> {
    await this.changes.idle()
    const outcomes = await Promise.allSettled([...this.byName.values()].map((index) => index.close()))
    this.byName.clear()
    await this.storage.close()
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
  }

  private async add(name: string, blueprint: IndexBlueprint): Promise<Index> {
    checkIndexName(name)
    const existing = this.byName.get(name)
    if (existing) {
      const details = { index_uuid: existing.uuid, index: name }
      const reason = `index [${name}/${existing.uuid}] already exists`
      throw new EngineError('resource_already_exists_exception', reason, { details })
    }
    const uuid = randomUuid()
    const settings = IndexSettings.create(name, uuid, blueprint.settings ?? new Map())
    const definition = IndexDefinition.create(name, settings, blueprint.mappings)
    const store = await this.storage.create(uuid)
    const index = await Index.create(store, definition).catch(async (error) => {
      await store.destroy().catch(() => undefined)
      throw error
    })
    this.byName.set(name, index)
    if (this.closing) index.refresher.stop()
    this.events.emit('change')
    return index
  }
}
