import type { Client } from '../../client/client.js'
import { matchesGlob } from '../../engine/mapping/glob.js'
import { ResponseError } from '../../protocol/errors.js'

interface TemplateBody {
  readonly index_patterns?: readonly string[]
  readonly composed_of?: readonly string[]
  readonly _meta?: { readonly managed?: boolean }
}

export interface Template {
  /** Where it is read and written: `/_index_template/logs`. */
  readonly path: string
  readonly name: string
  readonly body: TemplateBody
}

type Listing = Record<string, readonly Record<string, unknown>[]>

/** A server adds these to a template, and refuses to be given them. */
const TIMESTAMP = /^(created|modified)_date(_millis)?$/

/** Components come first, since the index templates are made of them. */
export async function listTemplates(client: Client): Promise<Template[]> {
  const read = <Reply>(path: string): Promise<Reply | undefined> =>
    client.request<Reply>({ method: 'GET', path }).catch((error) => {
      if (error instanceof ResponseError && [404, 410].includes(error.status)) return undefined
      throw error
    })
  const templateOf = (kind: string, name: string, body: unknown): Template => ({
    path: `/_${kind}/${encodeURIComponent(name)}`,
    name,
    body: Object.fromEntries(Object.entries(body as object).filter(([key]) => !TIMESTAMP.test(key))),
  })
  const templates: Template[] = []
  for (const kind of ['component_template', 'index_template']) {
    const entries = (await read<Listing>(`/_${kind}`))?.[`${kind}s`] ?? []
    templates.push(...entries.map((entry) => templateOf(kind, entry.name as string, entry[kind])))
  }
  const legacy = Object.entries((await read<object>('/_template')) ?? {})
  return [...templates, ...legacy.map(([name, body]) => templateOf('template', name, body))]
}

/** Elasticsearch names its own like `logs@mappings`, and leaves `logs@custom` to the user. */
const SERVERS_OWN_NAME = /^\.|@(?!custom$)/

/** The user's own templates, and not the server's. Given indices, only those that apply to one of them. */
export function chooseTemplates(all: readonly Template[], indices: readonly string[] | undefined): Template[] {
  const own = all.filter(({ name, body }) => !SERVERS_OWN_NAME.test(name) && !body._meta?.managed)
  if (!indices) return own
  const applied = own.filter(({ body }) =>
    body.index_patterns?.some((pattern) => indices.some((index) => matchesGlob(pattern, index))),
  )
  const components = applied.flatMap(({ body }) => body.composed_of ?? [])
  return own.filter((one) => applied.includes(one) || (!one.body.index_patterns && components.includes(one.name)))
}
