import { type Client, defineIndex, field, q, sync } from 'limber-search'
import { type Person, ROLES, type Role } from './person.js'
import { openIndexStore } from './stores/index-store.js'
import { openSqlStore } from './stores/sql-store.js'
import type { Store } from './stores/store.js'

const NAMES = ['first_name', 'last_name'] as const

export interface School extends Store {
  /** The best matches first. With a database, a change takes a moment to get here. */
  search(role: Role, text: string, limit: number): Promise<Person[]>
}

export function openSchool(client: Client, databaseUrl: string | undefined): Promise<School> {
  return databaseUrl ? inDatabase(client, databaseUrl) : inIndex(client)
}

async function inIndex(client: Client): Promise<School> {
  const indexOf = (role: Role) => `school-${role}`
  const store = await openIndexStore(client, indexOf)
  return { ...store, search: searchOf(client, indexOf, store) }
}

/** The application writes to the database alone. `sync` follows the database's own log of changes into the index. */
async function inDatabase(client: Client, url: string): Promise<School> {
  const isMongodb = /^mongodb(\+srv)?:/.test(url)
  const store = await (isMongodb ? (await import('./stores/mongodb-store.js')).openMongodbStore : openSqlStore)(url)
  // These names differ from those above, so that sync never overwrites an index that holds the only copy.
  const indexOf = (role: Role) => `school-${url.split(/\W/)[0]}-${role}`
  const syncing = await sync(client, url, {
    tables: ROLES.map((role) => ({ table: role, columns: NAMES, index: namesIndex(indexOf(role)) })),
    onNotice: console.error,
  })
  await syncing.caughtUp()
  // It outlasts a restart of either side. After a fault that waiting cannot mend, search would go stale unnoticed.
  syncing.done.catch((error) => {
    console.error('Sync has failed:', error)
    process.exit(1)
  })
  return {
    ...store,
    search: searchOf(client, indexOf, store),
    async close() {
      await syncing.stop()
      await store.close()
    },
  }
}

function namesIndex(name: string) {
  return defineIndex(name, { first_name: field.text(), last_name: field.text() })
}

/** The index says who matches, and the store says what is true of them now. */
function searchOf(client: Client, indexOf: (role: Role) => string, store: Store): School['search'] {
  return async (role, text, limit) => {
    const { hits } = await client.index(namesIndex(indexOf(role))).search({
      query: q.bool({ must: text.split(/\s+/).map(nameLike) }),
      size: limit,
      _source: false,
    })
    const people = await Promise.all(hits.hits.map((hit) => store[role].get(hit._id)))
    return people.filter((person) => person !== undefined)
  }
}

/** The word is either name, the start of one, or one with a typo. */
function nameLike(word: string) {
  return q.bool({
    should: [
      // Across fields, because a Chinese name is written with no space between its two parts.
      q.multiMatch(NAMES, word, { type: 'cross_fields', operator: 'and', boost: 2 }),
      q.multiMatch(NAMES, word, { type: 'bool_prefix', operator: 'and' }),
      q.multiMatch(NAMES, word, { fuzziness: 'AUTO', operator: 'and', max_expansions: 10 }),
    ],
  })
}
