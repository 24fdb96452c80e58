import { execFile } from 'node:child_process'
import { readdir, readFile, readlink, rename, rm, stat, utimes, writeFile } from 'node:fs/promises'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'

const CLAIM_FILE = /^limber-\d+-\w+\.lock$/
const ATTEMPTS = 4
const HEARTBEAT_MS = 2000
const SILENT_MS = 20_000

/** The content of a claim. It has no version: releases must go on understanding each other's, or both take the folder. */
interface Holder {
  readonly pid: number
  /** When the process began, which tells it from a later one with the same pid. Not known on Windows. */
  readonly started: string | undefined
  /** Where the pid has its meaning: a machine, and on Linux a container. */
  readonly host: string
  readonly pidSpace: string | undefined
}

/**
 * Keeps a second engine out of a data folder. Node has no file locks, so each contender writes a claim of its own and
 * then looks for others: of two that race, at least one sees the other and withdraws. A dead process's claim is removed.
 */
export class FolderLock {
  private readonly heartbeat: NodeJS.Timeout

  private constructor(private readonly path: string) {
    const touch = (): Promise<void> => utimes(path, new Date(), new Date()).catch(() => undefined)
    this.heartbeat = setInterval(touch, HEARTBEAT_MS).unref()
  }

  static async acquire(folder: string): Promise<FolderLock> {
    const self = await describeSelf()
    const name = `limber-${process.pid}-${Math.random().toString(36).slice(2, 10)}.lock`
    const path = join(folder, name)
    for (let attempt = 1; ; attempt++) {
      await writeFile(`${path}.tmp`, JSON.stringify(self))
      await rename(`${path}.tmp`, path)
      const rival = await findRival(folder, name, self)
      if (!rival) return new FolderLock(path)
      await rm(path, { force: true })
      if (attempt === ATTEMPTS) throw new FolderInUseError(folder, rival, self)
      await setTimeout(Math.random() * 30)
    }
  }

  async release(): Promise<void> {
    clearInterval(this.heartbeat)
    await rm(this.path, { force: true })
  }
}

async function findRival(folder: string, ownName: string, self: Holder): Promise<Holder | undefined> {
  for (const name of await readdir(folder)) {
    if (name === ownName || !CLAIM_FILE.test(name)) continue
    const path = join(folder, name)
    const holder = await readClaim(path)
    if (holder && (await isAlive(holder, path, self))) return holder
    await rm(path, { force: true })
  }
  return undefined
}

/** A claim appears whole, by a rename. One that does not parse was cut short by a power failure. */
async function readClaim(path: string): Promise<Holder | undefined> {
  try {
    return JSON.parse(await readFile(path, 'utf8'))
  } catch (error) {
    if (error instanceof SyntaxError || (error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw error
  }
}

async function isAlive(holder: Holder, path: string, self: Holder): Promise<boolean> {
  if (!isLocal(holder, self)) {
    const claim = await stat(path).catch(() => undefined)
    return claim !== undefined && Date.now() - claim.mtimeMs < SILENT_MS
  }
  try {
    process.kill(holder.pid, 0)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return false
  }
  const started = await startOf(holder.pid)
  return started === undefined || holder.started === undefined || started === holder.started
}

async function describeSelf(): Promise<Holder> {
  const pidSpace = await readlink('/proc/self/ns/pid').catch(() => undefined)
  return { pid: process.pid, started: await startOf(process.pid), host: hostname(), pidSpace }
}

async function startOf(pid: number): Promise<string | undefined> {
  if (process.platform === 'win32') return undefined
  try {
    if (process.platform !== 'linux') {
      const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' }
      return (await promisify(execFile)('ps', ['-o', 'lstart=', '-p', String(pid)], { env })).stdout.trim()
    }
    const status = await readFile(`/proc/${pid}/stat`, 'utf8')
    const boot = await readFile('/proc/sys/kernel/random/boot_id', 'utf8')
    // proc(5): after the name in brackets come the state (field 3) and later the start time (field 22).
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ')
    return fields[0] === 'Z' ? 'ended' : `${boot.trim()}/${fields[19]}`
  } catch {
    return undefined
  }
}

function isLocal(holder: Holder, self: Holder): boolean {
  return holder.host === self.host && holder.pidSpace === self.pidSpace
}

export class FolderInUseError extends Error {
  /** `undefined` when the holder is on another machine, or in another container. */
  readonly localPid: number | undefined

  constructor(folder: string, holder: Holder, self: Holder) {
    const where = isLocal(holder, self)
      ? ''
      : ` on ${holder.host} (if that has ended, try again in ${SILENT_MS / 1000} seconds)`
    super(
      `${folder} is in use by process ${holder.pid}${where}. One process opens a folder at a time: stop that one, or share the data with \`limber serve\` and connect to its URL.`,
    )
    this.localPid = isLocal(holder, self) ? holder.pid : undefined
  }
}
