import { mkdir, realpath } from 'node:fs/promises'
import { setImmediate } from 'node:timers/promises'
import { Engine } from '../engine/engine.js'
import { LimberError, messageOf } from '../protocol/errors.js'
import { withDeadline } from './deadline.js'
import type { Transport } from './transport.js'

interface SharedEngine {
  readonly opening: Promise<Engine>
  users: number
  closing?: Promise<void>
}

const LONGEST_RUN_MS = 4

/** By real path. A folder has one engine, however many clients of this process use it. */
const enginesByFolder = new Map<string, SharedEngine>()

export interface EngineTransport extends Transport {
  /** For a server, whose requests have no timeout and leave the event loop its turns anyway. */
  readonly handle: Engine['handle']
}

export async function openEngineTransport(folder: string | undefined): Promise<EngineTransport> {
  if (folder === undefined) {
    const engine = await Engine.open()
    return transportTo(engine, () => engine.close())
  }
  try {
    await mkdir(folder, { recursive: true })
    return await share(await realpath(folder))
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException
    const why = code === 'EEXIST' || code === 'ENOTDIR' ? 'a file is in the way of that folder.' : messageOf(cause)
    throw new LimberError(`Cannot open ${folder}: ${why}`, { cause })
  }
}

async function share(folder: string): Promise<EngineTransport> {
  const known = enginesByFolder.get(folder)
  if (known?.closing) {
    await Promise.allSettled([known.closing])
    return share(folder)
  }
  const shared = known ?? { opening: Engine.open({ folder }), users: 0 }
  enginesByFolder.set(folder, shared)
  shared.users++
  const forget = (): void => {
    if (enginesByFolder.get(folder) === shared) enginesByFolder.delete(folder)
  }
  const engine = await shared.opening.catch((error) => {
    forget()
    throw error
  })
  return transportTo(engine, async () => {
    if (--shared.users > 0) return
    shared.closing = engine.close().finally(forget)
    await shared.closing
  })
}

function transportTo(engine: Engine, release: () => Promise<void>): EngineTransport {
  let lastTurn = performance.now()
  let released: Promise<void> | undefined
  return {
    handle: (request) => engine.handle(request),
    async send(request) {
      const response = await withDeadline('The engine', request, (signal) => engine.handle({ ...request, signal }))
      // The engine can answer without any I/O. A loop of calls would then starve every timer, the refresh included.
      if (performance.now() - lastTurn > LONGEST_RUN_MS) {
        await setImmediate()
        lastTurn = performance.now()
      }
      return response
    },
    close: () => {
      released ??= release()
      return released
    },
  }
}
