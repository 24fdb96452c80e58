import { type Db, MongoClient } from 'mongodb'
import type { Person, Role } from '../person.js'
import type { People, Store } from './store.js'

type Stored = Omit<Person, 'id'> & { _id: string }

export async function openMongodbStore(url: string): Promise<Store> {
  const mongo = await MongoClient.connect(url)
  return {
    teachers: await openPeople(mongo.db(), 'teachers'),
    students: await openPeople(mongo.db(), 'students'),
    close: () => mongo.close(),
  }
}

async function openPeople(database: Db, role: Role): Promise<People> {
  const collection = database.collection<Stored>(role)
  // Sync needs the collection to be there, and this creates it if it is missing.
  await collection.createIndex({ _id: 1 })

  return {
    async get(id) {
      const stored = await collection.findOne({ _id: id })
      return stored ? toPerson(stored) : undefined
    },
    list: (after, limit) =>
      collection
        .find({ _id: { $gt: after } }, { sort: { _id: 1 }, limit })
        .map(toPerson)
        .toArray(),
    async save(people) {
      const writes = people.map(({ id, created, ...changes }) => ({
        updateOne: { filter: { _id: id }, update: { $set: changes, $setOnInsert: { created } }, upsert: true },
      }))
      if (writes.length > 0) await collection.bulkWrite(writes)
    },
    async update(id, changes) {
      const stored = await collection.findOneAndUpdate({ _id: id }, { $set: changes }, { returnDocument: 'after' })
      return stored ? toPerson(stored) : undefined
    },
    delete: async (id) => (await collection.deleteOne({ _id: id })).deletedCount > 0,
  }
}

function toPerson({ _id, first_name, last_name, created, updated }: Stored): Person {
  return { id: _id, first_name, last_name, created, updated }
}
