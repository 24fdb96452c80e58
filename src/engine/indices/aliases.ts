import { EngineError, illegalArgument } from '../errors.js'
import { Options } from '../json/options.js'
import type { Json, JsonObject } from '../json/value.js'
import { parseQuery } from '../search/query/registry.js'
import { findNameProblem } from './index-name.js'

/** What an alias says of one of its indices, as it is stored and shown. */
export type Alias = {
  readonly filter?: JsonObject
  readonly index_routing?: string
  readonly search_routing?: string
  readonly is_write_index?: boolean
  readonly is_hidden?: boolean
}

/** One index's aliases, by name. */
export type Aliases = ReadonlyMap<string, Alias>

export function readAlias(options: Options): Alias {
  const given = <Value>(key: string, read: (key: string) => Value): Value | undefined =>
    options.value(key) === null ? undefined : read(key)
  const text = (key: string): string | undefined => given(key, () => options.string(key)) || undefined
  const flag = (key: string): boolean | undefined => given(key, () => options.boolean(key))
  const routing = text('routing')
  const filter = given('filter', (key) => options.object(key))
  const alias = {
    filter: filter && Object.keys(filter).length > 0 ? filter : undefined,
    index_routing: text('index_routing') ?? routing,
    search_routing: text('search_routing') ?? routing,
    is_write_index: flag('is_write_index'),
    is_hidden: flag('is_hidden'),
  }
  if (alias.index_routing?.includes(',')) throw illegalArgument('An alias cannot have several index routing values')
  try {
    if (alias.filter) parseQuery(alias.filter)
  } catch (error) {
    if (!(error instanceof EngineError)) throw error
    throw new EngineError('illegal_argument_exception', `failed to parse filter for alias: ${error.message}`, {
      cause: error,
    })
  }
  return alias
}

/** Reads the `aliases` of a new index or of a template. */
export function readAliases(json: JsonObject | undefined): Aliases {
  const read = (name: string, body: Json | undefined): Alias => {
    const options = new Options(body, `The alias [${name}]`, 'illegal_argument_exception')
    const alias = readAlias(options)
    options.finish()
    return alias
  }
  return new Map(Object.entries(json ?? {}).map(([name, body]) => [name, read(name, body)]))
}

/** Throws unless these aliases can stand together. They are given by the name of their index, for every index. */
export function checkAliases(byIndex: ReadonlyMap<string, Aliases>): void {
  const hidden = new Map<string, boolean>()
  const writers = new Map<string, string>()
  for (const [index, aliases] of byIndex) {
    for (const [name, alias] of aliases) {
      const problem = byIndex.has(name)
        ? 'an index or data stream exists with the same name as the alias'
        : findNameProblem(name)
      if (problem) throw new EngineError('invalid_alias_name_exception', `Invalid alias name [${name}]: ${problem}`)
      const isHidden = alias.is_hidden === true
      if (hidden.get(name) === !isHidden) {
        throw illegalArgument(`alias [${name}] must have the same [is_hidden] setting on all its indices`)
      }
      hidden.set(name, isHidden)
      if (!alias.is_write_index) continue
      if (writers.has(name))
        throw illegalArgument(`alias [${name}] has more than one write index [${writers.get(name)},${index}]`)
      writers.set(name, index)
    }
  }
}
