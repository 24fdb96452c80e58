import { join } from 'node:path'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { type Client, connect, removeSync, type SyncRejection, sync } from '../../../src/index.js'
import { scratchFolder, startCommand } from '../../support/command.js'
import { PORTS } from '../servers/control.js'
import { type Database, type DatabaseKind, startDatabase } from '../servers/database.js'
import { type Application, type Item, openApplication } from './applications.js'

export const FIRST_PORT = PORTS.elasticsearch + 20

export type Stage = ReturnType<typeof setStage>

export function items(first: number, last: number): Item[] {
  return Array.from({ length: last - first + 1 }, (_, place) => ({
    id: first + place,
    name: `item ${first + place}`,
    amount: place % 7,
  }))
}

export async function documentsIn(client: Client, index: string) {
  const documents = {}
  for await (const hit of client.index(index).scan()) documents[hit._id] = hit._source
  return documents
}

/** One database, an application of it and an engine, for a whole file. */
export function setStage<App extends Application>(kind: DatabaseKind, settings: string[] = []) {
  const folder = scratchFolder()
  const stage = {
    kind,
    folder,
    database: undefined as unknown as Database,
    app: undefined as unknown as App,
    client: undefined as unknown as Client,

    /** Starts a sync, which is stopped and removed when the test ends. */
    async start(options, client?: Client, url?: string) {
      const [target, source] = [client ?? stage.client, url ?? stage.database.url]
      const notices: string[] = []
      const rejections: SyncRejection[] = []
      const listeners = { onNotice: (text) => notices.push(text), onRejected: (one) => rejections.push(one) }
      const running = await sync(target, source, { ...listeners, ...options })
      stops.add(running.stop)
      onTestFinished(async () => {
        await Promise.all([...stops].map((stop) => stop()))
        await removeSync(target, source, { ...options, signal: undefined })
      })
      /** What the index holds once it has caught up. */
      const synced = async (index = options.index?.name ?? options.index ?? options.table) => {
        await running.caughtUp()
        return documentsIn(target, index)
      }
      return { ...running, notices, rejections, synced }
    },

    /** Runs the built command, far from UTC. */
    command(args: string[], url?: string) {
      return startCommand(['sync', url ?? stage.database.url, ...args], folder, { TZ: 'Pacific/Auckland' })
    },
  }
  const stops = new Set<() => Promise<void>>()

  beforeAll(async () => {
    stage.database = await startDatabase(kind, FIRST_PORT, settings)
    stage.app = openApplication(kind, stage.database.url) as App
    stage.client = await connect(join(folder, 'library'))
  })
  afterAll(async () => {
    await stage.client?.close()
    await stage.app?.close()
    await stage.database?.stop()
  })
  return stage
}
