import type { GeoPoint, OneOrMany, Script } from '../../protocol/schema.js'
import type { DistanceSort, Order, ScriptSort } from '../../protocol/search.js'
import { type Keyed, keyed, type Merged, merged, type NoOptions } from './json-parts.js'

function inOrder<Direction extends Order>(order: Direction) {
  return <const Name extends string, const Options extends object = NoOptions>(
    name: Name,
    options?: Options,
  ): Keyed<Name, Merged<{ order: Direction }, Options>> => keyed(name, merged({ order }, options))
}

/** Builds sort keys as plain JSON. */
export const sort = {
  asc: inOrder('asc'),
  desc: inOrder('desc'),
  score: (order: Order = 'desc') => ({ _score: { order } }),
  /** Nearest first, unless `order` says otherwise. */
  distance: <const Name extends string>(
    name: Name,
    from: OneOrMany<GeoPoint>,
    options?: DistanceSort,
  ): { _geo_distance: Keyed<Name, OneOrMany<GeoPoint>> } => ({ _geo_distance: { ...keyed(name, from), ...options } }),
  script: (script: Script | string, options: ScriptSort) => ({ _script: { script, ...options } }),
}
