// Decides, at the start of a session, which index to write to and whether its rows must be loaded.
import { MappingConflictError } from '../client/ensure.js'
import { mappingWithoutReserved } from './documents.js'
import type { Context } from './mirror.js'
import { digestOf, type IndexPlan } from './plan.js'
import type { RowTree } from './row-tree.js'
import { SetupError } from './source/errors.js'
import type { IndexState } from './target/checkpoint.js'
import { TargetIndex } from './target/target-index.js'

/** Whether the log goes on from the checkpoint, begins now, or should have gone on and cannot. */
export type History = 'whole' | 'new' | 'lost'

export function recipeOf({ rows, transform }: IndexPlan): string {
  return digestOf([{ ...rows, table: undefined }, transform !== undefined])
}

export function shapeOf(plan: IndexPlan, tree: RowTree): string {
  return digestOf([recipeOf(plan), tree.shape, String(plan.transform), plan.definition?.mappings ?? {}])
}

/** A sync deletes the documents that have no row, so it keeps away from an index that something else has filled. */
export async function refuseForeignIndex({ client }: Context, { name }: IndexPlan, { table }: RowTree): Promise<void> {
  const index = await TargetIndex.find(client, name)
  if (!index || index.mark?.table === table.name || (await index.isEmpty())) return
  throw new SetupError({
    fault: `The index "${name}" has documents that did not come from ${table.name}. Choose another index, or make this one equal to the table with --repair, which deletes the documents that have no row.`,
  })
}

export async function prepareIndex(
  context: Context,
  plan: IndexPlan,
  tree: RowTree,
  saved: IndexState | undefined,
  history: History,
): Promise<{ index: TargetIndex; state: IndexState }> {
  const { client, clock, listeners } = context
  const { name, definition } = plan
  const table = tree.table.name
  const inUse = await TargetIndex.find(client, name)
  const unfinished = saved?.rebuilding ? await TargetIndex.find(client, saved.rebuilding) : undefined
  let index = unfinished ?? inUse ?? (await TargetIndex.create(client, name, table, { definition }))
  const kept = index.uuid === saved?.uuid ? saved : undefined
  const retyped = definition ? [] : retypedFields(kept, tree)
  const isStranger = saved !== undefined && !kept && !index.mark && !(await index.isEmpty())

  const reason =
    (kept && history === 'lost' && "the database's log can no longer be read from the checkpoint") ||
    (retyped.length > 0 && `the type of ${retyped.join(', ')} has changed`) ||
    (isStranger && 'it was deleted and made again by something else') ||
    (await conflictWithDefinition(context, plan, index))
  if (reason) {
    listeners.onNotice(`Rebuilding "${name}", as ${reason}. Searches use the old documents until that is done.`)
    const model = { definition, like: isStranger ? undefined : index, without: retyped, successorTo: name }
    index = await TargetIndex.create(client, await vacantVersion(context, name, inUse, table), table, model)
  }
  await adoptIndex(context, plan, tree, index)

  const shape = shapeOf(plan, tree)
  const goesOn = !reason && kept?.shape === shape && history === 'whole'
  if (kept && !reason && kept.shape !== shape)
    listeners.onNotice(`Loading ${table} again, as it or the options have changed.`)
  const state: IndexState = {
    name,
    table,
    recipe: recipeOf(plan),
    shape,
    fieldTypes: { ...(reason ? {} : kept?.fieldTypes), ...tree.fieldTypes },
    uuid: index.uuid,
    rebuilding: reason || unfinished ? index.name : undefined,
    load: goesOn ? kept.load : { sweepBelow: (await index.isEmpty()) ? undefined : clock.next() },
  }
  return { index, state }
}

export async function adoptIndex(
  { listeners }: Context,
  plan: IndexPlan,
  tree: RowTree,
  index: TargetIndex,
): Promise<void> {
  await index.adopt(tree.table.name, plan.transform !== undefined)
  if (!plan.definition && !plan.transform) await index.extend(mappingWithoutReserved(tree.mapping), listeners.onNotice)
}

function retypedFields(saved: IndexState | undefined, { fieldTypes }: RowTree): string[] {
  const before = Object.entries(saved?.fieldTypes ?? {})
  return before
    .filter(([path, type]) => Object.hasOwn(fieldTypes, path) && fieldTypes[path] !== type)
    .map(([path]) => path)
}

/** Adds the definition's new fields, if that is all that differs. */
async function conflictWithDefinition(
  { client }: Context,
  { definition }: IndexPlan,
  index: TargetIndex,
): Promise<string | undefined> {
  try {
    if (definition) await client.index({ ...definition, name: index.name }).ensure()
    return undefined
  } catch (error) {
    if (error instanceof MappingConflictError) return error.conflicts.join('; ')
    throw error
  }
}

/** `name_v2`, then `name_v3`, as `migrate` names them. What an earlier rebuild left unfinished makes way. */
async function vacantVersion(
  { client }: Context,
  name: string,
  inUse: TargetIndex | undefined,
  table: string,
): Promise<string> {
  const suffix = inUse?.name.startsWith(name) ? inUse.name.slice(name.length) : ''
  for (let version = Number(/^_v(\d+)$/.exec(suffix)?.[1] ?? 1) + 1; ; version++) {
    const candidate = `${name}_v${version}`
    const taken = await TargetIndex.find(client, candidate)
    if (!taken) return candidate
    if (taken.mark?.table !== table || taken.mark.successorTo !== name) continue
    await client.api.indices.delete({ index: taken.name })
    return candidate
  }
}
