import type { Client } from '../client/client.js'
import { LimberError } from '../protocol/errors.js'
import { openSource } from './database-url.js'
import { planOf } from './plan.js'
import { subscriptionName } from './subscription.js'
import type { SyncOptions } from './sync-types.js'
import { Checkpoint } from './target/checkpoint.js'
import { describeOwner, Lease } from './target/lease.js'

/** The table need not exist any more, and nor need the checkpoint. */
export async function removeSync(client: Client, url: string, options: SyncOptions): Promise<string[]> {
  const plan = planOf(url, options)
  const source = await openSource(url, plan.listeners.onNotice)
  try {
    const checkpoint = await Checkpoint.find(
      client,
      plan.indices.map(({ name }) => name),
      options.signal,
    )
    await new Lease().awaitVacancy(checkpoint, options.signal, (holder, hasSaved) => {
      if (hasSaved) throw new LimberError(`This sync is running in ${describeOwner(holder)}. Stop it first.`)
    })
    const saved = checkpoint.state
    if (saved && saved.database !== source.database) {
      throw new LimberError(`This sync follows the ${saved.database}. Give the URL of that one.`)
    }
    const removed = await source.remove(saved?.subscription ?? subscriptionName(client, plan))
    if (!saved) return removed
    for (const { name, rebuilding } of saved.indices) {
      if (!rebuilding || (await client.api.indices.existsAlias({ index: rebuilding, name }))) continue
      await client.api.indices.delete({ index: rebuilding, ignore_unavailable: true })
      removed.push(`the unfinished index "${rebuilding}"`)
    }
    await checkpoint.delete()
    return [...removed, `the checkpoint of ${saved.indices.map(({ name }) => `"${name}"`).join(', ')}`]
  } finally {
    await source.close()
  }
}
