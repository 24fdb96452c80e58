import type { Client } from '../client/client.js'
import { hasType } from '../client/index-context.js'
import type { IndexDescription } from '../protocol/replies.js'

const MOST_LISTED = 10

/** The indices that a name stands for. With none, the error lists those that there are. */
export async function describeExisting(
  client: Client,
  index: string,
  signal: AbortSignal,
): Promise<IndexDescription[]> {
  const found = await client.api.indices.get({ index }, { signal }).catch((error) => {
    if (hasType(error, 'index_not_found_exception')) return {}
    throw error
  })
  if (Object.keys(found).length > 0) return Object.values(found)
  // After `import --replace` or a migration, the name that the user knows is an alias.
  const all = Object.entries(await client.api.indices.getAlias({}, { signal }))
  const everyName = new Set(all.flatMap(([name, { aliases }]) => [name, ...Object.keys(aliases)]))
  const names = [...everyName].filter((name) => !name.startsWith('.'))
  const listed = names.sort().slice(0, MOST_LISTED).join(', ') + (names.length > MOST_LISTED ? ', …' : '')
  const advice = names.length > 0 ? `The indices are: ${listed}.` : 'Load a file with `limber import FILE`.'
  throw new Error(`there is no index "${index}". ${advice}`)
}
