// The names in a data folder. docs/storage.md says what each file holds.

export const STATE_FILE = 'limber-state'
export const MANIFEST_FILE = 'manifest'

/** Beside an index's folder lies a file with its name, so that the index is known even if the folder is not readable. */
export const NAME_SUFFIX = '.name'

/**
 * An empty file of this name lies beside an index's folder while that is being made or removed. An index found with
 * one is a leftover. A folder found without a manifest is damage, and is never cleared away.
 */
export const UNFINISHED_SUFFIX = '.unfinished'

/** Folders are named by uuid, so that no index name, however odd, becomes a path. */
const INDEX_ENTRY = /^limber-index-([\w-]+)(\.name|\.unfinished)?$/

export function indexFolderName(uuid: string): string {
  if (!/^[\w-]+$/.test(uuid)) throw new Error(`[${uuid}] is not an index's uuid`)
  return `limber-index-${uuid}`
}

/** Takes the names in a data folder, and gives uuids. */
export function indicesAmong(names: readonly string[]): { whole: string[]; unfinished: string[] } {
  const uuids = [...new Set(names.flatMap((name) => INDEX_ENTRY.exec(name)?.[1] ?? []))]
  const isUnfinished = (uuid: string): boolean => names.includes(indexFolderName(uuid) + UNFINISHED_SUFFIX)
  return { whole: uuids.filter((uuid) => !isUnfinished(uuid)), unfinished: uuids.filter(isUnfinished) }
}

export function segmentFile(name: string): string {
  return `${name}.segment`
}

export function logFile(generation: number): string {
  return `${generation}.log`
}

export function logGenerationsAmong(names: readonly string[]): number[] {
  return names.filter((name) => /^\d+\.log$/.test(name)).map((name) => Number.parseInt(name, 10))
}
