import { ResponseError } from '../../protocol/errors.js'
import type { Api } from './api.js'

export interface IndexEntry {
  readonly name: string
  readonly aliases: readonly string[]
  readonly isClosed: boolean
  readonly bytes: number | undefined
}

interface CatRow {
  readonly index: string
  readonly status: string
  readonly 'store.size': string | null
}

type Aliases = Record<string, { readonly aliases?: Readonly<Record<string, unknown>> }>

/** The indices and data streams by name, with the system's own, whose names start with a dot, last. */
export async function loadCatalogue(api: Api, isCluster: boolean): Promise<IndexEntry[]> {
  const [aliases, rows, streams] = await Promise.all([
    api<Aliases>('/_alias'),
    ifAllowed(api<CatRow[]>('/_cat/indices?format=json&bytes=b&h=index,status,store.size')),
    isCluster ? ifAllowed(api<{ data_streams?: { name: string }[] }>('/_resolve/index/*')) : undefined,
  ])
  const described = new Map(rows?.map((row) => [row.index, row]))
  const streamNames = streams?.data_streams?.map(({ name }) => name) ?? []
  return [...new Set([...Object.keys(aliases), ...described.keys(), ...streamNames])]
    .sort((one, other) => Number(one.startsWith('.')) - Number(other.startsWith('.')) || one.localeCompare(other))
    .map((name) => {
      const size = described.get(name)?.['store.size']
      return {
        name,
        aliases: Object.keys(aliases[name]?.aliases ?? {}),
        isClosed: described.get(name)?.status === 'close',
        bytes: size ? Number(size) : undefined,
      }
    })
}

/** By searching, as the counts of `_cat` take in nested objects. An index that cannot be searched has no count. */
export async function countDocuments(api: Api, indices: readonly string[]): Promise<Map<string, number | undefined>> {
  if (indices.length === 0) return new Map()
  const lines = indices.flatMap((index) => [{ index }, { size: 0, track_total_hits: true }])
  const { responses } = await api<{ responses: { hits?: { total: { value: number } } }[] }>('/_msearch', lines)
  return new Map(indices.map((index, place) => [index, responses[place].hits?.total.value]))
}

/** A cluster's user may be allowed to search, and not to monitor. */
function ifAllowed<Reply>(call: Promise<Reply>): Promise<Reply | undefined> {
  return call.catch((error) => {
    if (error instanceof ResponseError && error.status < 500) return undefined
    throw error
  })
}
