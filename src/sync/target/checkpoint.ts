import type { Client } from '../../client/client.js'
import { hasType } from '../../client/index-context.js'
import { defineIndex } from '../../client/mapping/define-index.js'
import { LimberError, ResponseError } from '../../protocol/errors.js'
import { digestOf } from '../plan.js'
import { SetupError } from '../source/errors.js'

/** One document, so that the position and the progress of every load move together. */
export interface SavedState {
  readonly format: typeof FORMAT
  readonly database: string
  readonly subscription: string
  readonly owner?: Owner
  /** All before it is acknowledged. Absent until the log is first opened, and `lost` once it is known to be gone. */
  readonly position?: { readonly token: string; readonly order: string } | 'lost'
  /** The latest that the `VersionClock` had given. */
  readonly version: number
  readonly indices: readonly IndexState[]
}

export interface Owner {
  readonly id: string
  readonly host: string
  readonly pid: number
}

export interface IndexState {
  readonly name: string
  readonly table: string
  /** A digest of the options that say what a document holds. */
  readonly recipe: string
  /** A digest of those, and of the tables' columns. When it changes, every row is loaded again. */
  readonly shape: string
  /** What each column has been mapped as. A change needs a new index. */
  readonly fieldTypes: Readonly<Record<string, string>>
  /** Of the index that is written to. */
  readonly uuid: string
  /** An index that takes over the name when its load ends. */
  readonly rebuilding?: string
  readonly load?: Load
}

/** A pass over every row. */
export interface Load {
  /** The id of the last row that was written. */
  readonly after?: string
  /** If set, the documents that have a lower version at the end of the pass have no row, and are deleted. */
  readonly sweepBelow?: number
  /** Rows that it has passed were replaced meanwhile. */
  readonly mustRepeat?: boolean
}

export const FORMAT = 1

const STATES = defineIndex(
  '.limber-sync',
  {},
  { settings: { hidden: true, number_of_shards: 1, auto_expand_replicas: '0-1' }, mappings: { dynamic: false } },
)
const MOST_SYNCS = 10_000

/** The saved state of one sync. A save fails if anyone else has saved since it was read. */
export class Checkpoint {
  state: SavedState | undefined
  private condition: { if_seq_no: number; if_primary_term: number } | undefined
  private saving: Promise<unknown> = Promise.resolve()

  private constructor(
    private readonly client: Client,
    private readonly id: string,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** That of the sync which keeps any of these indices, so that a table can be added to a sync or taken from it. */
  static async find(client: Client, indices: readonly string[], signal?: AbortSignal): Promise<Checkpoint> {
    const found = (await allStates(client, signal)).filter(({ state }) =>
      state.indices.some(({ name }) => indices.includes(name)),
    )
    if (found.length > 1) {
      const kept = found.map(({ state }) => state.indices.map(({ name }) => name).join(' and '))
      throw new SetupError({
        fault: `These have a sync each: ${kept.join('; ')}. To join them, first run --remove on all but one.`,
      })
    }
    const checkpoint = new Checkpoint(client, found[0]?.id ?? digestOf(indices.toSorted()), signal)
    await checkpoint.read()
    return checkpoint
  }

  /** Resolves to whether it was saved since it was last read. */
  async read(): Promise<boolean> {
    const stored = await this.states.get(this.id, { signal: this.signal }).catch(unlessAbsent)
    const before = this.condition
    this.state = stored?._source as SavedState | undefined
    this.condition = stored && { if_seq_no: stored._seq_no, if_primary_term: stored._primary_term }
    if (this.state && this.state.format !== FORMAT) {
      throw new SetupError({ fault: 'This sync was last run by a later version of Limber. Upgrade limber-search.' })
    }
    return before?.if_seq_no !== this.condition?.if_seq_no
  }

  /** Saves go one at a time, each on top of the one before. */
  save(changes: Partial<SavedState>): Promise<void> {
    const saved = this.saving.then(() => this.write({ ...this.state, ...changes } as SavedState))
    this.saving = saved.catch(() => undefined)
    return saved
  }

  async delete(): Promise<void> {
    await this.states.delete(this.id, this.condition)
    if ((await allStates(this.client, this.signal)).length === 0)
      await this.client.api.indices.delete({ index: STATES.name })
  }

  private get states() {
    return this.client.index(STATES.name)
  }

  private async write(state: SavedState): Promise<void> {
    const { signal } = this
    if (!this.condition) await this.client.index(STATES).ensure({ signal })
    try {
      const written = await this.states.put(
        this.id,
        { ...state },
        { ...(this.condition ?? { op_type: 'create' }), signal },
      )
      this.condition = { if_seq_no: written._seq_no, if_primary_term: written._primary_term }
      this.state = state
    } catch (error) {
      throw error instanceof ResponseError && error.status === 409 ? new CheckpointTakenError() : error
    }
  }
}

export class CheckpointTakenError extends LimberError {
  constructor() {
    super('Another process has changed the checkpoint.')
  }
}

async function allStates(client: Client, signal?: AbortSignal): Promise<{ id: string; state: SavedState }[]> {
  const states = client.index(STATES.name)
  const found = await states
    .refresh({ signal })
    .then(() => states.search({ size: MOST_SYNCS }, { signal }))
    .catch(unlessAbsent)
  return found?.hits.hits.map((hit) => ({ id: hit._id, state: hit._source as unknown as SavedState })) ?? []
}

function unlessAbsent(error: unknown): undefined {
  if (!hasType(error, 'index_not_found_exception')) throw error
}
