import { readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'

const FILE = 'limber-server.json'

/** How to reach the server that holds a folder. Only its owner can read it, and the owner can read the data anyway. */
export interface Announcement {
  readonly pid: number
  readonly url: string
  /** Made for this run of the server. */
  readonly apiKey: string
  /** Of its certificate, if it has one. */
  readonly fingerprint: string | undefined
}

export async function announce(folder: string, announcement: Announcement): Promise<void> {
  await withdraw(folder)
  await writeFile(join(folder, FILE), JSON.stringify(announcement), { mode: 0o600, flag: 'wx' })
}

export function withdraw(folder: string): Promise<void> {
  return rm(join(folder, FILE), { force: true })
}

/** A killed server leaves its announcement behind, so compare the pid with that of the folder's holder. */
export async function readAnnouncement(folder: string): Promise<Announcement | undefined> {
  try {
    return JSON.parse(await readFile(join(folder, FILE), 'utf8'))
  } catch {
    return undefined
  }
}
