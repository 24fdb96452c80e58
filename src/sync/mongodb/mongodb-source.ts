import type { CollectionInfo, Db, MongoClient, MongoServerSelectionError } from 'mongodb'
import { UsageError } from '../../protocol/errors.js'
import type { ChangeBuffer } from '../source/change-buffer.js'
import type { ChangeSource, Feed, Position, Problem, Subscription, Watch } from '../source/change-source.js'
import { loadDrivers } from '../source/drivers.js'
import { cannotConnect, codeOf, noSuchTable, SetupError } from '../source/errors.js'
import type { Bson } from './bson-ids.js'
import { ChangeStreamFeed, isHistoryLost, openStream, timeOf, tokenOf } from './change-stream-feed.js'
import { MongodbTable } from './mongodb-table.js'

const UNAUTHORIZED = 13
const AUTHENTICATION_FAILED = 18

export async function openMongodb(url: string): Promise<ChangeSource> {
  const mongodb = await loadDrivers('MongoDB', 'mongodb', import('mongodb'))
  const patience = /serverSelectionTimeoutMS=/i.test(url) ? {} : { serverSelectionTimeoutMS: 5000 }
  let client: MongoClient
  try {
    // Otherwise a Long past 2^53 is an object, and one foreign pattern or broken string makes its whole page throw.
    const values = { useBigInt64: true, bsonRegExp: true, enableUtf8Validation: false }
    client = new mongodb.MongoClient(url, { ...values, ...patience })
  } catch (error) {
    throw new UsageError(`MongoDB's driver refuses the URL: ${(error as Error).message.replace(/\S*[:@]\S+/g, '…')}`)
  }
  try {
    await client.connect()
  } catch (error) {
    await client.close()
    // Not a SetupError, which would end a running sync: a member that is starting may look the same.
    throw cannotConnect('MongoDB', withAdvice(error, client))
  }
  // A read of anything less could show a write that is later rolled back, and no event would tell of that.
  const db = client.db(undefined, { readConcern: new mongodb.ReadConcern('majority'), readPreference: 'primary' })
  return new MongodbSource(mongodb.BSON, client, db)
}

function withAdvice(error: unknown, { options }: MongoClient): unknown {
  if (awaitsInitiation(error)) {
    return new Error('mongod runs with --replSet, but is in no replica set yet. If it is new, run rs.initiate()')
  }
  const source = options.credentials?.source
  if (codeOf(error) !== AUTHENTICATION_FAILED || source === 'admin' || source === '$external') return error
  return new Error(
    `the database "${source}" has no user with this name and password. For a user of admin, put authSource=admin in the URL's query.`,
  )
}

/** The driver selects no such server, and says only that its time ran out. */
function awaitsInitiation(error: unknown): boolean {
  const servers = [...((error as MongoServerSelectionError).reason?.servers?.values() ?? [])]
  return servers.length > 0 && servers.every(({ type }) => type === 'RSGhost')
}

class MongodbSource implements ChangeSource<MongodbTable> {
  readonly database: string
  private feed: ChangeStreamFeed | undefined

  constructor(
    private readonly bson: Bson,
    private readonly client: MongoClient,
    private readonly db: Db,
  ) {
    this.database = `MongoDB database "${db.databaseName}"`
  }

  /** One that does not exist is empty, since dropping a collection is how MongoDB truncates. */
  async describe(name: string): Promise<MongodbTable> {
    const collection = this.db.collection(name)
    const [found] = await this.needingRights(this.db.listCollections<CollectionInfo>({ name }).toArray())
    if (found && found.type !== 'collection') {
      throw new SetupError({ fault: `${name} is a ${found.type}, and has no change stream. Sync a collection.` })
    }
    const rows = await this.needingRights(collection.estimatedDocumentCount({ readConcern: { level: 'local' } }))
    const hasImages = found?.options?.changeStreamPreAndPostImages?.enabled === true
    return new MongodbTable(this.bson, collection, found?.info?.uuid?.toString('hex') ?? '', hasImages, Number(rows))
  }

  async check({ watches }: Subscription<MongodbTable>, isFirstRun: boolean): Promise<Problem[]> {
    const { setName, msg } = await this.db.command({ hello: 1 })
    if (!setName && msg !== 'isdbgrid') {
      return [
        {
          fault:
            'Only a replica set has change streams, and one member is enough. Restart mongod with --replSet rs0, and run:',
          fix: 'rs.initiate()',
        },
      ]
    }
    const problems: Problem[] = []
    for (const { table, columns } of watches) {
      const name = JSON.stringify(table.name)
      const links = columns.filter((column) => column !== '_id')
      if (!table.revision && isFirstRun) {
        const others = (await this.db.listCollections({}, { nameOnly: true }).toArray()).map((one) => one.name).sort()
        problems.push({
          fault: `${noSuchTable(table.name, this.database, others)} To follow it from empty:`,
          fix: `db.createCollection(${name})`,
        })
      } else if (table.revision && links.length > 0 && !table.hasImages) {
        problems.push({
          fault: `The change stream does not say what ${links.join(', ')} was in a changed document of ${table.name}:`,
          fix: `db.runCommand({ collMod: ${name}, changeStreamPreAndPostImages: { enabled: true } })`,
        })
      }
    }
    if (problems.length === 0) await this.probe(watches, undefined)
    return problems
  }

  async holds({ watches }: Subscription<MongodbTable>, { token }: Position): Promise<boolean> {
    try {
      await this.probe(watches, token)
      return true
    } catch (error) {
      if (isHistoryLost(error)) return false
      throw error
    }
  }

  async follow(
    { watches }: Subscription<MongodbTable>,
    from: Position | undefined,
    buffer: ChangeBuffer,
  ): Promise<Feed> {
    const token = from?.token ?? (await this.probe(watches, undefined))
    const head = () => this.awaitMajority(watches[0].table.name)
    // Reads must show all that the stream has passed.
    await head()
    this.feed = new ChangeStreamFeed(
      this.bson,
      this.db,
      watches,
      buffer,
      head,
      from ?? { token, order: timeOf(token) - 1n },
    )
    return this.feed
  }

  async head(): Promise<bigint> {
    return (await this.db.command({ ping: 1 })).operationTime.toBigInt()
  }

  async remove(): Promise<string[]> {
    return []
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.feed?.close(), this.client.close()])
  }

  /** Gives the head, once reads show all before it. In a session, a read waits for the time of the command before it. */
  private awaitMajority(collection: string): Promise<bigint> {
    return this.client.withSession({ causalConsistency: true }, async (session) => {
      const { operationTime } = await this.db.command({ ping: 1 }, { session })
      await this.db.collection(collection).findOne({}, { session, projection: { _id: 1 } })
      return operationTime.toBigInt()
    })
  }

  /** Opens a stream, and gives the token that it has after one read. */
  private async probe(watches: readonly Watch[], token: string | undefined): Promise<string> {
    const stream = openStream(this.db, watches, token, 1)
    try {
      await this.needingRights(stream.tryNext())
      return tokenOf(stream)
    } finally {
      await stream.close()
    }
  }

  private async needingRights<Result>(work: Promise<Result>): Promise<Result> {
    try {
      return await work
    } catch (error) {
      if (codeOf(error) !== UNAUTHORIZED) throw error
      const [login] = (await this.db.command({ connectionStatus: 1 })).authInfo.authenticatedUsers
      if (!login)
        throw new SetupError({
          fault: 'MongoDB wants a user. Give one in the URL: mongodb://user:password@host/database.',
        })
      const [home, user, database] = [login.db, login.user, this.db.databaseName].map((name) => JSON.stringify(name))
      throw new SetupError({
        fault: `The user ${user} may not read and watch the database ${database}:`,
        fix: `db.getSiblingDB(${home}).grantRolesToUser(${user}, [{ role: "read", db: ${database} }])`,
      })
    }
  }
}
