// One process runs a sync at a time. It names itself in the checkpoint, and shows that it lives by saving it often.
// Nothing worse than double work comes of two that both take themselves for the owner: see `VersionClock`.
import { randomUUID } from 'node:crypto'
import { hostname } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf } from '../source/errors.js'
import type { Checkpoint, Owner } from './checkpoint.js'

export const RENEW_EVERY_MS = 3000
const EXPIRES_AFTER_MS = 15_000
const LOOK_EVERY_MS = 200

const ownersInThisProcess = new Set<string>()

export class Lease {
  readonly owner: Owner = { id: randomUUID(), host: hostname(), pid: process.pid }
  /** Containers can share a host's name and not its process ids. Whoever took over from us has shown that it lives. */
  private hasHeld = false

  /** Resolves when no one else holds the checkpoint. Until then it calls back often, saying if the holder has just saved. */
  async awaitVacancy(
    checkpoint: Checkpoint,
    signal: AbortSignal | undefined,
    meanwhile: (holder: Owner, hasSaved: boolean) => unknown,
  ): Promise<void> {
    let savedAt = performance.now()
    let hasSaved = false
    while (performance.now() - savedAt < EXPIRES_AFTER_MS) {
      const holder = checkpoint.state?.owner
      if (!holder || holder.id === this.owner.id || (!this.hasHeld && hasEnded(holder))) return
      await meanwhile(holder, hasSaved)
      await sleep(LOOK_EVERY_MS, undefined, { signal })
      hasSaved = await checkpoint.read()
      if (hasSaved) savedAt = performance.now()
    }
  }

  hold(): void {
    this.hasHeld = true
    ownersInThisProcess.add(this.owner.id)
  }

  drop(): void {
    ownersInThisProcess.delete(this.owner.id)
  }
}

export function describeOwner({ pid, host }: Owner): string {
  return `process ${pid} on ${host}`
}

/** Can be told only on the same machine. It spares a restart after a crash the wait. */
function hasEnded({ id, host, pid }: Owner): boolean {
  if (host !== hostname()) return false
  if (pid === process.pid) return !ownersInThisProcess.has(id)
  try {
    return !process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) === 'ESRCH'
  }
}
