import { existsSync } from 'node:fs'
import type { Client } from '../client/client.js'
import { connect } from '../client/connect.js'
import { FolderInUseError } from '../engine/store/folder-lock.js'
import { readAnnouncement } from '../server/announcement.js'
import { parseLocation } from '../transport/location.js'

const USUAL_ADVICE = 'Load a file with `limber import FILE`, or give --at LOCATION.'

/** Connects. A folder that `limber serve` holds is reached through that server. Unless `create` is set, it must exist. */
export async function openLocation(location: string, options?: { create: boolean }): Promise<Client> {
  if (!options?.create) existingFolder(location)
  try {
    return await connect(location)
  } catch (error) {
    const { cause } = error as Error
    if (!(cause instanceof FolderInUseError)) throw error
    const server = await readAnnouncement(location)
    if (!server || server.pid !== cause.localPid) throw error
    // As with the folder itself, a long call is given all the time that it takes.
    const timeout = 2 ** 31 - 1
    return connect(server.url, { auth: { apiKey: server.apiKey }, tls: { caFingerprint: server.fingerprint }, timeout })
  }
}

/** `undefined` for a location that is no folder. A command that only reads should not make one from a mistyped name. */
export function existingFolder(location: string, advice = USUAL_ADVICE): string | undefined {
  const parsed = parseLocation(location)
  if (parsed.kind === 'http' || parsed.folder === undefined) return undefined
  if (existsSync(parsed.folder)) return parsed.folder
  throw new Error(`there is no data at ${parsed.folder}. ${advice}`)
}
