import type { Client } from '../../client/client.js'
import { ResponseError } from '../../protocol/errors.js'

/** By their full names: `index.number_of_shards`. */
export type FlatSettings = Readonly<Record<string, unknown>>

/** What a server writes into an index by itself, and what ties the index to that server's nodes. */
const OF_THE_SERVER =
  /^index\.(uuid|creation_date|provided_name|version|history|resize|shrink|verified_\w+|routing\.allocation|replication)(\.|$)/
/** They name things that are not copied. A pipeline would also run a second time on the documents. */
const OF_OTHER_FEATURES = /^index\.(default_pipeline|final_pipeline|lifecycle|plugins|opendistro)(\.|$)/
/** Without these, searches would find or rank differently. */
const ESSENTIAL = /^index\.(analysis|similarity)\./

export interface SortedSettings {
  readonly atCreation: FlatSettings
  /** They would keep the documents out, so they are set last. */
  readonly blocks: FlatSettings
  readonly leftOut: readonly string[]
}

export function sortSettings(settings: FlatSettings): SortedSettings {
  const entries = Object.entries(settings).filter(([name]) => !OF_THE_SERVER.test(name))
  const carried = entries.filter(([name]) => !OF_OTHER_FEATURES.test(name))
  const isBlock = ([name]: [string, unknown]): boolean => name.startsWith('index.blocks.')
  return {
    atCreation: Object.fromEntries(carried.filter((entry) => !isBlock(entry))),
    blocks: Object.fromEntries(carried.filter(isBlock)),
    leftOut: entries.map(([name]) => name).filter((name) => OF_OTHER_FEATURES.test(name)),
  }
}

/** Creates an index without the settings that the server refuses by name, and returns those that it took. */
export async function createWithWhatFits(
  client: Client,
  index: string,
  settings: FlatSettings,
  mappings: unknown,
): Promise<FlatSettings> {
  try {
    await client.request({ method: 'PUT', path: `/${encodeURIComponent(index)}`, body: { settings, mappings } })
    return settings
  } catch (error) {
    if (!(error instanceof ResponseError) || error.status !== 400) throw error
    const kept = Object.entries(settings).filter(
      ([name]) => ESSENTIAL.test(name) || !error.message.includes(`[${name}]`),
    )
    if (kept.length === Object.keys(settings).length) throw error
    return createWithWhatFits(client, index, Object.fromEntries(kept), mappings)
  }
}
