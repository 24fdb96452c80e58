import { type Client, type DocumentOf, defineIndex, field, q, ResponseError, sort } from 'limber-search'
import type { Person, Role } from '../person.js'
import type { People, Store } from './store.js'

function peopleIndex(name: string) {
  return defineIndex(name, {
    id: field.keyword(),
    first_name: field.text(),
    last_name: field.text(),
    created: field.date(),
    updated: field.date(),
  })
}

/** No database: the search index holds the only copy. */
export async function openIndexStore(client: Client, indexOf: (role: Role) => string): Promise<Store> {
  return {
    teachers: await openPeople(client, indexOf('teachers')),
    students: await openPeople(client, indexOf('students')),
    close: async () => {},
  }
}

async function openPeople(client: Client, name: string): Promise<People> {
  const index = client.index(peopleIndex(name))
  await index.ensure()

  async function get(id: string): Promise<Person | undefined> {
    const stored = await index.get(id)
    return stored && toPerson(stored._source)
  }

  // `list` is a search, which sees a write only after a refresh. So every write asks for one.
  return {
    get,
    async list(after, limit) {
      const { hits } = await index.search({ query: q.range('id', { gt: after }), sort: [sort.asc('id')], size: limit })
      return hits.hits.map((hit) => toPerson(hit._source))
    },
    async save(people) {
      const indexer = index.bulkIndexer({ refresh: true, retryFor: 2000 })
      for (const person of people) {
        const { id, created: _, ...changes } = person
        await indexer.add({ action: 'update', id, document: changes, upsert: person, retry_on_conflict: 20 })
      }
      await indexer.close()
    },
    async update(id, changes) {
      try {
        await index.update(id, changes, { refresh: true, retry_on_conflict: 20 })
      } catch (error) {
        if (error instanceof ResponseError && error.type === 'document_missing_exception') return undefined
        throw error
      }
      return get(id)
    },
    delete: (id) => index.delete(id, { refresh: true }),
  }
}

function toPerson(stored: DocumentOf<ReturnType<typeof peopleIndex>>): Person {
  return { ...stored, created: new Date(stored.created), updated: new Date(stored.updated) }
}
