import type { Client } from '../../client/client.js'
import { JsonText } from '../../protocol/json.js'
import type { IndexDescription } from '../../protocol/replies.js'
import { storedDocuments } from '../export/stored-documents.js'
import { createWithWhatFits, type FlatSettings, sortSettings } from './portable-settings.js'

const MOST_REPORTED = 10

/** One index on its way from one location to another. */
export interface Route {
  readonly from: Client
  readonly to: Client
  readonly name: string
  readonly description: IndexDescription
  readonly signal: AbortSignal | undefined
  readonly onProgress: (documents: number) => void
}

export interface CopiedIndex {
  readonly name: string
  readonly documents: number
  /** What was left out, though the index works without it. */
  readonly notes: readonly string[]
  /** Why the copy is not whole. Its aliases are then not set. */
  readonly problems: readonly string[]
}

/** The target must not have the index. If this rejects, it does not have it afterwards either. */
export async function copyIndex(route: Route): Promise<CopiedIndex> {
  const { to, name, description } = route
  const { atCreation, blocks, leftOut } = sortSettings(description.settings as FlatSettings)
  const taken = await createWithWhatFits(to, name, atCreation, description.mappings)
  const notes = [
    ...leftOut.map((setting) => `${setting} is left out, since what it names is not copied.`),
    ...Object.keys(atCreation).flatMap((setting) => (setting in taken ? [] : `The target does not take ${setting}.`)),
  ]
  const { includes = [], excludes = [] } =
    (description.mappings as { _source?: Record<string, string[]> })._source ?? {}
  if (includes.length + excludes.length > 0)
    notes.push('Fields that the mapping keeps out of _source cannot be copied.')
  try {
    const { documents, problems } = await copyDocuments(route)
    const now = await route.from.index(name).count()
    if (problems.length === 0 && now !== documents) notes.push(`The source changed meanwhile, and now counts ${now}.`)
    if (problems.length === 0) await setAliases(route)
    if (Object.keys(blocks).length > 0) await to.api.indices.putSettings({ index: name, body: blocks })
    return { name, documents, notes, problems }
  } catch (error) {
    await to.api.indices.delete({ index: name }).catch(() => undefined)
    throw error
  }
}

async function copyDocuments({ from, to, name, signal, onProgress }: Route) {
  const problems: string[] = []
  // One request at a time keeps the documents in their order, which decides between hits of equal score.
  const indexer = to.index(name).bulkIndexer({
    concurrency: 1,
    flushBytes: 4_000_000,
    onProgress: ({ succeeded }) => onProgress(succeeded),
    onFailure: ({ id, error }) =>
      problems.length < MOST_REPORTED && problems.push(`Document "${id}": ${error.message}`),
  })
  try {
    for await (const { id, routing, source } of storedDocuments(from, name, { signal })) {
      await indexer.add({ id, routing, document: new JsonText(source) as never })
    }
  } finally {
    // A write that came after the index was deleted would create it again.
    await indexer.close()
  }
  await to.index(name).refresh()
  const documents = await to.index(name).count()
  const { total } = indexer.stats
  if (documents !== total) problems.push(`The target holds ${documents} of the ${total} documents that were read.`)
  return { documents, problems }
}

async function setAliases({ to, name, description }: Route): Promise<void> {
  const actions = Object.entries(description.aliases).map(([alias, rest]) => ({ add: { ...rest, index: name, alias } }))
  if (actions.length > 0) await to.request({ method: 'POST', path: '/_aliases', body: { actions } })
}
