import { EngineError, illegalArgument, validationFailed } from '../errors.js'
import { Options } from '../json/options.js'
import type { Json, JsonObject } from '../json/value.js'
import { matchesGlob } from '../mapping/glob.js'
import { type Alias, readAlias } from './aliases.js'
import type { AliasChange, Catalogue } from './catalogue.js'
import type { Index } from './index.js'
import { DEFAULT_RESOLUTION, indexNotFound, type Resolution } from './resolution.js'

const ACTION_TYPES = ['add', 'remove', 'remove_index'] as const
const CONCRETE_INDICES: Resolution = {
  ...DEFAULT_RESOLUTION,
  allowNoIndices: false,
  allowClosed: true,
  allowAliases: false,
}

export interface AliasAction {
  readonly type: (typeof ACTION_TYPES)[number]
  readonly indices: readonly string[]
  readonly names: readonly string[]
  readonly alias: Alias
  readonly mustExist: boolean
}

/** Reads one entry of `actions`. */
export function parseAliasAction(json: Json): AliasAction {
  const outer = new Options(json, 'An alias action', 'x_content_parse_exception')
  const type = ACTION_TYPES.find((each) => outer.has(each)) ?? outer.missing('add, remove or remove_index')
  const options = new Options(outer.value(type), `The [${type}] action`, 'x_content_parse_exception')
  outer.finish()
  const action = {
    type,
    indices: options.strings(options.has('index') ? 'index' : 'indices') ?? [],
    names: type === 'remove_index' ? [] : (options.strings(options.has('alias') ? 'alias' : 'aliases') ?? []),
    alias: type === 'add' ? readAlias(options) : {},
    mustExist: type !== 'add' && options.boolean('must_exist') === true,
  }
  options.finish()
  if (action.indices.length === 0) throw illegalArgument('One of [index] or [indices] is required')
  if (type !== 'remove_index' && action.names.length === 0)
    throw illegalArgument('One of [alias] or [aliases] is required')
  return action
}

/** Applies all the actions in one step, or none. Removing an alias that is not there is an error only if that is all. */
export async function applyAliasActions(catalogue: Catalogue, actions: readonly AliasAction[]): Promise<JsonObject> {
  if (actions.length === 0) throw validationFailed('Must specify at least one alias action')
  let failures: (EngineError | undefined)[] = []
  let targets: (readonly Index[])[] = []
  await catalogue.changeAliases(() => {
    const change: AliasChange = { aliases: new Map(), removed: new Set() }
    targets = actions.map((action) => catalogue.resolve(action.indices, CONCRETE_INDICES))
    // Indices are removed first, wherever their actions stand.
    for (const index of targets.filter((_, place) => actions[place].type === 'remove_index').flat())
      change.removed.add(index)
    failures = actions.map((action, place) => apply(action, targets[place], change))
    if (failures.every((failure) => failure)) throw failures[0]
    return change
  })
  if (!failures.some((failure) => failure)) return { acknowledged: true, errors: false }
  const results = actions.map(({ type, names }, place) => ({
    action: { type, indices: targets[place].map(({ name }) => name), aliases: names },
    status: failures[place]?.status ?? 200,
    error: failures[place]?.describe(),
  }))
  return { acknowledged: true, errors: true, action_results: results }
}

function apply(
  { type, names, alias, mustExist }: AliasAction,
  indices: readonly Index[],
  change: AliasChange,
): EngineError | undefined {
  let removedAny = false
  for (const index of indices) {
    index.check('write metadata')
    const aliases = new Map(change.aliases.get(index) ?? index.aliasTable)
    change.aliases.set(index, aliases)
    if (type === 'add' && change.removed.has(index)) throw indexNotFound(index.name)
    if (type === 'add') for (const name of names) aliases.set(name, alias)
    if (type !== 'remove') continue
    // Names are looked up among the aliases from before the request, and `must_exist` is checked against those of now.
    const named = [...index.aliasTable.keys()].filter((each) =>
      names.some((name) => name === '_all' || matchesGlob(name, each)),
    )
    for (const each of mustExist && named.length === 0 ? names : named) {
      if (change.removed.has(index)) throw indexNotFound(index.name)
      if (!aliases.delete(each) && mustExist) throw aliasesMissing([each])
      removedAny = true
    }
  }
  return type !== 'remove' || removedAny ? undefined : aliasesMissing(names)
}

function aliasesMissing(names: readonly string[]): EngineError {
  const details = { 'resource.type': 'aliases', 'resource.id': names.join() }
  return new EngineError('aliases_not_found_exception', `aliases [${names.join(', ')}] missing`, {
    status: 404,
    details,
  })
}
