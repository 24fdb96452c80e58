// A transaction is written to the binlog, and sent to its readers, a moment before the tables show it.
import { setTimeout as sleep } from 'node:timers/promises'
import { type BinlogPlace, orderOf } from './binlog-position.js'
import type { Connection } from './connection.js'

const LONGEST_PAUSE_MS = 100
/** On a server that is never between commits, those that were under way at first have long ended by then. */
const MOST_LOOKS = 16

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
  for (let pause = 1; orderOf(await visiblePlace(connection)) <= order; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    await sleep(pause)
  }
}

/** MySQL tells no such place. But a transaction owns its GTID, or counts as anonymous, from the log until it shows. */
async function awaitCommitsUnderWay(connection: Connection): Promise<void> {
  let first: string | undefined
  let hasAnonymous = true
  for (let looks = 0; ; looks++) {
    const [[owned]] = await connection.show('SELECT @@GLOBAL.gtid_owned')
    const [[, anonymous]] = await connection.show("SHOW GLOBAL STATUS LIKE 'Ongoing_anonymous_transaction_count'")
    first ??= owned
    hasAnonymous &&= anonymous !== '0' && looks < MOST_LOOKS
    const [before, now] = [first, owned].map((text) => text.match(/\d+#\d+/g) ?? ([] as string[]))
    if (!hasAnonymous && !before.some((gtid) => now.includes(gtid))) return
    await sleep(Math.min(2 ** looks, LONGEST_PAUSE_MS))
  }
}
