import { EngineError, illegalArgument } from '../errors.js'
import { parseDocument } from '../mapping/document-parser.js'
import type { Mapping } from '../mapping/mapping.js'
import type { SearchTarget } from '../search/target.js'
import { ParsedDocument } from '../segment/parsed-document.js'
import type { Snapshot } from '../segment/snapshot.js'
import type { DocumentInput } from '../segment/stored-record.js'
import { TOO_NEW } from '../store/file-header.js'
import { MemoryStorage } from '../store/memory-storage.js'
import type { IndexStore } from '../store/storage.js'
import { noteRequest } from '../tasks/turns.js'
import type { Aliases } from './aliases.js'
import { type Access, activeBlocks, type Block, blocked } from './blocks.js'
import { IndexDefinition } from './definition.js'
import { Refresher } from './refresher.js'
import { IndexSettings } from './settings.js'
import { Shard } from './shard.js'

/** What a write's `refresh` parameter asks for. */
export type RefreshPolicy = 'false' | 'true' | 'wait_for'

/** One index: its definition, its documents, and when they become searchable. */
export class Index implements SearchTarget {
  readonly refresher: Refresher
  /** Set once the index has left the catalogue. */
  gone = false
  /** The catalogue keeps this up to date. */
  aliasTable: Aliases = new Map()
  searches = 0
  private blocks: readonly Block[] = []
  private readonly parsed = new ParsedDocument()

  private constructor(
    readonly uuid: string,
    private current: IndexDefinition,
    readonly shard: Shard,
    /** Set when its files could not be opened. It is then an empty stand-in, which can only be listed and deleted. */
    private readonly damage?: { readonly error: Error; readonly store: IndexStore },
  ) {
    this.refresher = new Refresher(shard)
    this.applySettings()
  }

  static async create(store: IndexStore, definition: IndexDefinition): Promise<Index> {
    return new Index(store.uuid, definition, await Shard.create(store, definition.toMetadata()))
  }

  /** It rejects only for files of a newer format. Any other trouble gives a damaged index, and leaves the rest usable. */
  static async open(store: IndexStore): Promise<Index> {
    const parsed = new ParsedDocument()
    // The shard gives the metadata before any document.
    let definition!: IndexDefinition
    try {
      const shard = await Shard.open(store, {
        applyMetadata(metadata) {
          definition = IndexDefinition.fromMetadata(metadata)
        },
        parse(input) {
          parseDocument(definition.mapping, input, parsed)
          return parsed
        },
      })
      return new Index(store.uuid, definition, shard)
    } catch (error) {
      if (error instanceof EngineError && error.type === TOO_NEW) throw error
      return Index.standInFor(store, definition?.name, error as Error)
    }
  }

  private static async standInFor(store: IndexStore, knownName: string | undefined, error: Error): Promise<Index> {
    const { uuid } = store
    const name = knownName ?? (await store.readName().catch(() => `damaged-${uuid.toLowerCase()}`))
    process.emitWarning(`The index [${name}] cannot be opened: ${error.message}`, 'LimberWarning')
    const definition = IndexDefinition.create(name, IndexSettings.create(name, uuid, new Map()), undefined)
    const shard = await Shard.create(await new MemoryStorage().create(uuid), {})
    return new Index(uuid, definition, shard, { error, store })
  }

  get health(): 'green' | 'red' {
    return this.damage ? 'red' : 'green'
  }

  get definition(): IndexDefinition {
    return this.current
  }

  get name(): string {
    return this.current.name
  }

  get mapping(): Mapping {
    return this.current.mapping
  }

  get aliases(): string[] {
    return [...this.aliasTable.keys()]
  }

  get closed(): boolean {
    return this.current.closed
  }

  get hidden(): boolean {
    return this.setting('index.hidden') === 'true'
  }

  setting(name: string): string | undefined {
    return this.current.settings.get(name)
  }

  /** Throws if the index is damaged or closed to this, or a block bars it. */
  check(access: Access): this {
    if (this.damage && access !== 'delete') throw this.damage.error
    if (this.closed && (access === 'read' || access === 'write')) throw this.closedError()
    for (const block of this.blocks) if (block.bars.includes(access)) throw blocked(this.name, block)
    return this
  }

  closedError(): EngineError {
    return new EngineError('index_closed_exception', 'closed', { details: { index_uuid: this.uuid, index: this.name } })
  }

  async acquire(): Promise<Snapshot> {
    if (this.damage) throw this.damage.error
    this.searches++
    this.shard.noteSearch()
    noteRequest()
    const refreshing = this.refresher.beforeSearch()
    if (refreshing) await refreshing
    return this.shard.acquire()
  }

  /** Takes effect at once, and is durable after the shard's next `sync`. */
  redefine(definition: IndexDefinition): void {
    if (this.damage) throw this.damage.error
    this.shard.saveMetadata(definition.toMetadata())
    const hasNewSettings = definition.settings !== this.current.settings
    this.current = definition
    if (hasNewSettings) this.applySettings()
  }

  /** Adds the document's new fields to the mapping. The result is valid until the next call. */
  parse(input: DocumentInput): ParsedDocument {
    const mapping = parseDocument(this.mapping, input, this.parsed)
    if (mapping !== this.mapping) {
      this.redefine(this.current.withMapping(mapping))
      // A recovery will read the document under the new mapping, and must get what is indexed now.
      parseDocument(mapping, input, this.parsed)
    }
    return this.parsed
  }

  /** Resolves when the writes so far are durable, and as visible as the policy asks. */
  async settle(policy: RefreshPolicy, signal: AbortSignal | undefined): Promise<void> {
    noteRequest()
    const durable = this.shard.sync()
    if (policy === 'false') {
      this.refresher.schedule()
      return durable
    }
    await Promise.all([durable, policy === 'true' ? this.refresher.refresh() : this.refresher.whenVisible(signal)])
  }

  /** An error about one of this index's documents. */
  documentError(type: string, reason: string, status: number): EngineError {
    return new EngineError(type, reason, { status, details: { index_uuid: this.uuid, shard: '0', index: this.name } })
  }

  /** The routing of a request for one document that named this index by `name`, which may be an alias with its own. */
  routingVia(name: string, given: string | undefined): string | undefined {
    const own = this.aliasTable.get(name)?.index_routing
    if (own === undefined || given === undefined || given === own) return own ?? given
    throw illegalArgument(
      `Alias [${name}] has index routing associated with it [${own}], and was provided with routing value [${given}], rejecting operation`,
    )
  }

  checkRouting(id: string, routing: string | undefined): void {
    if (routing !== undefined || !this.mapping.routingRequired) return
    const details = { index_uuid: '_na_', index: this.name }
    throw new EngineError('routing_missing_exception', `routing is required for [${this.name}]/[${id}]`, { details })
  }

  close(): Promise<void> {
    this.gone = true
    this.refresher.stop()
    return this.shard.close()
  }

  async destroy(): Promise<void> {
    this.gone = true
    this.refresher.stop()
    await this.shard.destroy()
    await this.damage?.store.destroy()
  }

  private applySettings(): void {
    this.blocks = activeBlocks(this.current.settings)
    this.refresher.configure(this.current.settings)
    this.shard.tombstones.retentionMs = this.current.settings.millis('index.gc_deletes')
  }
}

export function healthOf(indices: readonly Index[]): Index['health'] {
  return indices.some(({ health }) => health === 'red') ? 'red' : 'green'
}

/** Changes every index's definition, or none if one refuses. The changes are durable when it resolves. */
export async function redefineAll(
  indices: readonly Index[],
  change: (definition: IndexDefinition) => IndexDefinition,
): Promise<void> {
  for (const index of indices) await index.shard.retryFailedLog()
  const changed = indices.map((index) => change(index.definition))
  for (const [place, index] of indices.entries()) index.redefine(changed[place])
  await Promise.all(indices.map((index) => index.shard.sync()))
}
