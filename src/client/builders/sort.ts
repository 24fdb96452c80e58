import type { GeoPoint, OneOrMany, Script } from '../../protocol/schema.js'
import type { DistanceSort, Order, ScriptSort } from '../../protocol/search.js'
import { type Keyed, keyed, type Merged, merged, type NoOptions } from './json-parts.js'

/** Its path and filter are checked where the sort is used. */
type WithinNested = { readonly nested?: object }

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
  distance: <const Name extends string, const Options extends DistanceSort & WithinNested = NoOptions>(
    name: Name,
    from: OneOrMany<GeoPoint>,
    options?: Options,
  ): { _geo_distance: Merged<Keyed<Name, OneOrMany<GeoPoint>>, Options> } =>
    ({ _geo_distance: { ...keyed(name, from), ...options } }) as never,
  script: <const Options extends ScriptSort & WithinNested>(
    script: Script | string,
    options: Options,
  ): { _script: Merged<{ script: Script | string }, Options> } => ({ _script: merged({ script }, options) }),
}
