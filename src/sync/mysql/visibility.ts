// A transaction is written to the binlog, and sent to its readers, a moment before the tables show it.
import { setTimeout as sleep } from 'node:timers/promises'
import { type BinlogPlace, orderOf } from './binlog-position.js'
import type { Connection } from './connection.js'

const LONGEST_PAUSE_MS = 100
/** With binlog_order_commits off, a commit can be overtaken in its last step. That gets about a second. */
const LOOKS_WITHOUT_ORDER = 16
const PAGE_EVENTS = 1000

/** A place in the binlog before which reads show everything. */
export async function visiblePlace(connection: Connection): Promise<BinlogPlace> {
  if (connection.isMariaDb) {
    const [[, file], [, offset]] = (await connection.show("SHOW STATUS LIKE 'binlog_snapshot_%'")).sort()
    return { file, offset: Number(offset) }
  }
  const [file, offset] = await connection.binlogStatus()
  await awaitCommitsUnderWay(connection)
  return { file, offset: Number(offset) }
}

/** Waits until reads show the transaction that starts at this order. */
export async function awaitVisibleAfter(connection: Connection, order: bigint): Promise<void> {
  if (!connection.isMariaDb) return awaitCommitsUnderWay(connection)
  for (let looks = 0; orderOf(await visiblePlace(connection)) <= order; looks++) await pauseAfter(looks)
}

/** MySQL tells no such place. But a transaction owns its GTID, or counts as anonymous, from the log until it shows. */
async function awaitCommitsUnderWay(connection: Connection): Promise<void> {
  const first = await ownedGtids(connection)
  await awaitAnonymousCommits(connection)
  for (let looks = 0, left = first; left.length > 0; looks++) {
    await pauseAfter(looks)
    left = (await ownedGtids(connection)).filter((gtid) => first.includes(gtid))
  }
}

/** Each as its number and its owner's. */
async function ownedGtids(connection: Connection): Promise<string[]> {
  const [[owned]] = await connection.show('SELECT @@GLOBAL.gtid_owned')
  return owned.match(/\d+#\d+/g) ?? []
}

/**
 * These are only counted, and on a busy server the count is never zero. But they show in the order of the log, so the
 * earlier ones have all shown once no more are under way than have been logged since. No time is long enough to stand in
 * for that: a commit can wait for a replica for ever.
 */
async function awaitAnonymousCommits(connection: Connection): Promise<void> {
  if ((await anonymousCount(connection)) === 0) return
  const [file, offset] = await connection.binlogStatus()
  const [[isOrdered]] = await connection.show('SELECT @@GLOBAL.binlog_order_commits')
  const later = new LaterTransactions(connection, { file, offset: Number(offset) })
  for (let looks = 0; ; looks++) {
    await pauseAfter(looks)
    const logged = isOrdered === '1' || looks >= LOOKS_WITHOUT_ORDER ? await later.count() : 0
    if ((await anonymousCount(connection)) <= logged) return
  }
}

async function anonymousCount(connection: Connection): Promise<number> {
  const [[, count]] = await connection.show("SHOW GLOBAL STATUS LIKE 'Ongoing_anonymous_transaction_count'")
  return Number(count)
}

function pauseAfter(looks: number): Promise<void> {
  return sleep(Math.min(2 ** looks, LONGEST_PAUSE_MS))
}

/** Counts the anonymous transactions after a place. The feed cannot, since it stops while its buffer is full. */
class LaterTransactions {
  private total = 0

  constructor(
    private readonly connection: Connection,
    private place: BinlogPlace,
  ) {}

  /** Those found so far, after one more page of the binlog. */
  async count(): Promise<number> {
    const events = await this.connection.show('SHOW BINLOG EVENTS IN ? FROM ? LIMIT ?', [
      this.place.file,
      this.place.offset,
      PAGE_EVENTS,
    ])
    for (const [file, , type, , end, info] of events) {
      if (type === 'Anonymous_Gtid') this.total++
      const [, next, start] = (type === 'Rotate' && /^(.*);pos=(\d+)$/.exec(info)) || []
      this.place = { file: next ?? file, offset: Number(start ?? end) }
    }
    return this.total
  }
}
