import { join } from 'node:path'
import { missingFile } from './file-header.js'
import { type FileSystem, nodeFileSystem } from './file-system.js'
import {
  indexFolderName,
  indicesAmong,
  logFile,
  logGenerationsAmong,
  MANIFEST_FILE,
  NAME_SUFFIX,
  STATE_FILE,
  segmentFile,
} from './folder-layout.js'
import { readLogFile } from './log-frames.js'
import { chunksOf } from './memory-records.js'
import type { Commit } from './storage.js'
import { openTreeFile, readTreeFile } from './tree-file.js'

/** What was found of one index, or with no `index` of what the indices share. */
export interface Verdict {
  readonly index?: string
  readonly files: number
  /** Each names a file. */
  readonly problems: readonly string[]
}

const ATTEMPTS = 5

/** Reads every file of a data folder against its checksums. It changes nothing and takes no lock, so an engine may be running. */
export async function* verifyFolder(folder: string, fileSystem: FileSystem = nodeFileSystem): AsyncGenerator<Verdict> {
  const names = await fileSystem.list(folder)
  const { whole } = indicesAmong(names)
  if (whole.length === 0 && !names.includes(STATE_FILE)) throw new Error(`${folder} is not a folder of Limber's data.`)
  const shared = new Inspection()
  await shared.attempt(() => readTreeFile(fileSystem, join(folder, STATE_FILE), 'state'))
  yield shared
  for (const uuid of whole) {
    const indexFolder = join(folder, indexFolderName(uuid))
    for (let attempt = 1; indicesAmong(await fileSystem.list(folder)).whole.includes(uuid); attempt++) {
      const listing = (): Promise<string> => fileSystem.list(indexFolder).then(String, String)
      const before = await listing()
      const verdict = await verifyIndex(fileSystem, indexFolder)
      // A running engine may have replaced the files meanwhile.
      if (verdict.problems.length > 0 && attempt < ATTEMPTS && before !== (await listing())) continue
      yield verdict
      break
    }
  }
}

class Inspection implements Verdict {
  index: string | undefined
  files = 0
  readonly problems: string[] = []

  async attempt<Result>(readOneFile: () => Promise<Result>): Promise<Result | undefined> {
    this.files++
    try {
      return await readOneFile()
    } catch (error) {
      this.problems.push((error as Error).message)
      return undefined
    }
  }
}

async function verifyIndex(fileSystem: FileSystem, folder: string): Promise<Verdict> {
  const inspection = new Inspection()
  const name = await inspection.attempt(() => readTreeFile(fileSystem, folder + NAME_SUFFIX, 'name'))
  inspection.index = (name as string | undefined) ?? folder
  const manifest = await inspection.attempt(() => readTreeFile(fileSystem, join(folder, MANIFEST_FILE), 'manifest'))
  if (manifest === undefined) return inspection

  const { segments, logMark } = manifest as Commit
  for (const segment of segments) {
    await inspection.attempt(() => verifySegment(fileSystem, join(folder, segmentFile(segment))))
  }
  const last = Math.max(logMark, ...logGenerationsAmong(await fileSystem.list(folder).catch(() => [])))
  for (let generation = logMark; generation <= last; generation++) {
    await inspection.attempt(() => verifyLog(fileSystem, join(folder, logFile(generation)), generation === last))
  }
  return inspection
}

async function verifyLog(fileSystem: FileSystem, path: string, isNewest: boolean): Promise<void> {
  const file = await fileSystem.open(path, 'read').catch(missingFile(path))
  await readLogFile(file, path, isNewest).finally(() => file.close())
}

async function verifySegment(fileSystem: FileSystem, path: string): Promise<void> {
  const { records } = await openTreeFile(fileSystem, path, 'segment')
  try {
    for (const _verified of chunksOf(records));
  } finally {
    records.close()
  }
}
