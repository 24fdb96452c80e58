import { randomBytes } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import type { Client } from '../../client/client.js'
import { checkOptionNames, type Names } from '../../client/known-options.js'
import { LimberError, messageOf, ResponseError, UsageError } from '../../protocol/errors.js'
import type { IndexDescription } from '../../protocol/replies.js'
import { storedDocuments } from '../export/stored-documents.js'
import { type CopiedIndex, copyIndex, type Route } from './copy-index.js'
import { createWithWhatFits, type FlatSettings, sortSettings } from './portable-settings.js'
import { chooseTemplates, listTemplates, type Template } from './templates.js'

export interface CopyOptions {
  /** Names, aliases or patterns. By default every index but the hidden ones. */
  readonly indices?: readonly string[]
  /** Replaces the target's indices, aliases and templates of the same names. Without it, any such name is an error. */
  readonly overwrite?: boolean
  readonly onProgress?: (progress: { index: string; documents: number }) => void
  /** Aborting deletes the index that is half copied. */
  readonly signal?: AbortSignal
}

export interface CopyResult {
  readonly indices: readonly CopiedIndex[]
  /** The names of those that the target now has. */
  readonly templates: readonly string[]
  /** What else could not be copied. The copy is whole if these, and those of each index, are none. */
  readonly problems: readonly string[]
}

const COPY_OPTIONS: Names<CopyOptions> = { indices: 1, overwrite: 1, onProgress: 1, signal: 1 }

type Descriptions = Readonly<Record<string, IndexDescription>>
type AliasesByIndex = Readonly<Record<string, Pick<IndexDescription, 'aliases'>>>

export async function copy(from: Client, to: Client, options: CopyOptions = {}): Promise<CopyResult> {
  checkOptionNames('copy', COPY_OPTIONS, options)
  const { indices: wanted, overwrite, signal, onProgress } = options
  if (wanted?.length === 0) throw new UsageError('indices is empty. Name some, or leave it out to copy all.')
  const sources = await describeSources(from, wanted)
  const templates = chooseTemplates(await listTemplates(from), wanted && Object.keys(sources))
  if (Object.keys(sources).length + templates.length === 0) throw new LimberError('There is no index to copy.')
  const present = namesIn(await aliasesOn(to))
  const presentTemplates = await listTemplates(to)
  const changed = templates.filter((one) => !presentTemplates.some((other) => isDeepStrictEqual(one, other)))
  const taken = [
    ...namesIn(sources).filter((name) => present.includes(name)),
    ...changed.filter(({ path }) => presentTemplates.some((other) => other.path === path)).map(({ name }) => name),
  ]
  if (taken.length > 0 && !overwrite) {
    throw new LimberError(
      `The target has ${taken.join(', ')} already. Nothing was copied. To replace that, say --overwrite.`,
    )
  }

  const indices: CopiedIndex[] = []
  for (const [name, description] of Object.entries(sources)) {
    signal?.throwIfAborted()
    const onCopied = (documents: number) => onProgress?.({ index: name, documents })
    const route = { from, to, name, description, signal, onProgress: onCopied }
    try {
      if (namesIn({ [name]: description }).some((one) => present.includes(one))) await makeWay(route, indices)
      indices.push(await copyIndex(route))
    } catch (error) {
      if (!(error instanceof ResponseError) || error.status !== 400) throw error
      indices.push({ name, documents: 0, notes: [], problems: [`It was not copied: ${error.message}`] })
    }
  }
  // After the indices, which would otherwise get what the templates say on top of what they had.
  const refusals = await putTemplates(to, changed)
  return {
    indices,
    templates: templates.filter((one) => !refusals.has(one)).map(({ name }) => name),
    problems: [...refusals.values(), ...(wanted ? [] : await dataStreamsIn(from))],
  }
}

async function describeSources(from: Client, wanted: readonly string[] | undefined): Promise<Descriptions> {
  const all = await from.api.indices.get({
    index: wanted ?? '*',
    flat_settings: true,
    expand_wildcards: ['open', 'closed'],
  })
  return Object.fromEntries(Object.entries(all).filter(([name]) => wanted || !name.startsWith('.')))
}

function namesIn(indices: AliasesByIndex): string[] {
  return [...new Set(Object.entries(indices).flatMap(([name, { aliases }]) => [name, ...Object.keys(aliases)]))]
}

/** Clears the index's name and aliases on the target, once a trial has shown that it can be made there and read here. */
async function makeWay({ from, to, name, description }: Route, copied: readonly CopiedIndex[]): Promise<void> {
  const names = [name, ...Object.keys(description.aliases)]
  for await (const _first of storedDocuments(from, name, {})) break
  const trial = `limber-copy-${randomBytes(6).toString('hex')}`
  await createWithWhatFits(
    to,
    trial,
    sortSettings(description.settings as FlatSettings).atCreation,
    description.mappings,
  )
  const isSamePlace = await from.api.indices
    .exists({ index: trial })
    .finally(() => to.api.indices.delete({ index: trial }))
  if (isSamePlace) throw new UsageError('The source and the target are the same place.')

  // An index that has been copied already has its new aliases, which stay.
  const holders = Object.entries(await aliasesOn(to)).filter(([index]) => !copied.some((one) => one.name === index))
  const actions = holders.flatMap(([index, { aliases }]): object[] => {
    if (names.includes(index)) return [{ remove_index: { index } }]
    return names.filter((alias) => Object.hasOwn(aliases, alias)).map((alias) => ({ remove: { index, alias } }))
  })
  if (actions.length > 0) await to.request({ method: 'POST', path: '/_aliases', body: { actions } })
}

function aliasesOn(client: Client): Promise<AliasesByIndex> {
  return client.request({ method: 'GET', path: '/_alias', query: { expand_wildcards: 'all' } })
}

async function putTemplates(to: Client, templates: readonly Template[]): Promise<Map<Template, string>> {
  const refusals = new Map<Template, string>()
  for (const template of templates) {
    await to.request({ method: 'PUT', path: template.path, body: template.body }).catch((error) => {
      if (!(error instanceof ResponseError)) throw error
      refusals.set(template, `The target does not take the template "${template.name}": ${messageOf(error)}`)
    })
  }
  return refusals
}

async function dataStreamsIn(from: Client): Promise<string[]> {
  const listing = from.request<{ data_streams: { name: string }[] }>({ method: 'GET', path: '/_data_stream' })
  // The engine has no such route.
  const { data_streams } = await listing.catch(() => ({ data_streams: [] }))
  return data_streams.map(({ name }) => `The data stream "${name}" is not copied. Use limber export for its documents.`)
}
