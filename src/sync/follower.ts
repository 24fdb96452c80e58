import { type Context, Mirror } from './mirror.js'
import type { IndexPlan } from './plan.js'
import { type History, prepareIndex, shapeOf } from './prepare-index.js'
import { MOST_IDS, RowTree } from './row-tree.js'
import type { Batch } from './source/change-buffer.js'
import type { ChangeSource, Table } from './source/change-source.js'
import { idsIn } from './source/row-ids.js'
import type { IndexState, Load } from './target/checkpoint.js'
import { TargetIndex } from './target/target-index.js'

/** Keeps one index: it applies the log's changes, and loads the table a few pages at a time between them. */
export class Follower {
  private constructor(
    private readonly context: Context,
    private readonly plan: IndexPlan,
    private readonly mirror: Mirror,
    /** Runs ahead of what is acknowledged. It is fit to be saved only after `settle`, or a `flush` that began since. */
    public state: IndexState,
  ) {}

  static async open(
    context: Context,
    plan: IndexPlan,
    tree: RowTree,
    saved: IndexState | undefined,
    history: History,
  ): Promise<Follower> {
    const { index, state } = await prepareIndex(context, plan, tree, saved, history)
    return new Follower(context, plan, new Mirror(context, plan, tree, index), state)
  }

  get isLoading(): boolean {
    return this.state.load !== undefined
  }

  get estimatedRows(): number {
    return this.mirror.tree.table.estimatedRows
  }

  async apply({ changed, replaced }: Batch): Promise<void> {
    const { mirror } = this
    const { tree } = mirror
    if (tree.watches.some(({ table }) => replaced.has(table.name))) this.loadAgain()
    const changedIn = (table: Table, columns: readonly string[]): string[] =>
      changed.get(table.name)?.flatMap((values) => idsIn(values, columns)) ?? []
    await mirror.copyIds(changedIn(tree.table, tree.watched))
    for await (const match of tree.holdersOf(changedIn)) await mirror.copyMatching(match)
    await mirror.followUp()
  }

  /** Resolves to the number of rows that it read. */
  async loadSome(): Promise<number> {
    const load = this.state.load as Load
    const { rows, next } = await this.mirror.copyPages(load.after)
    if (next === undefined) await this.finish(load)
    else this.state = { ...this.state, load: { ...load, after: next } }
    return rows
  }

  settle(): Promise<void> {
    return this.mirror.settle()
  }

  flush(): Promise<boolean> {
    return this.mirror.flush()
  }

  /** False if the tables' columns have changed, or if the index was deleted or replaced. */
  async isCurrent(source: ChangeSource): Promise<boolean> {
    const { shape, uuid, rebuilding, name } = this.state
    if (shapeOf(this.plan, await RowTree.describe(source, this.plan.rows)) !== shape) return false
    return (await TargetIndex.find(this.context.client, rebuilding ?? name))?.uuid === uuid
  }

  /** A load that is under way goes on to its end first, or frequent causes would keep it from ever getting there. */
  private loadAgain(): void {
    const { load } = this.state
    const next = load?.after === undefined ? { sweepBelow: this.context.clock.next() } : { ...load, mustRepeat: true }
    this.state = { ...this.state, load: next }
  }

  private async finish({ sweepBelow, mustRepeat }: Load): Promise<void> {
    if (sweepBelow !== undefined) await this.sweep(sweepBelow)
    await this.settle()
    if (this.state.rebuilding) await this.mirror.index.takeOver(this.state.name)
    this.state = { ...this.state, load: undefined, rebuilding: undefined }
    if (mustRepeat) this.loadAgain()
  }

  /** Deletes the documents that the load did not write. */
  private async sweep(below: number): Promise<void> {
    const { client, signal } = this.context
    const index = client.index(this.mirror.index.name)
    await this.settle()
    await index.refresh({ signal })
    for await (const hit of index.scan({ _source: false, version: true }, { pageSize: MOST_IDS, signal })) {
      if (hit._version < below) await this.mirror.delete([hit._id], below)
    }
  }
}
