import type { Client } from '../client/client.js'
import { hasType } from '../client/index-context.js'
import { isRecord } from '../protocol/json.js'
import type { FieldMapping, IndexMapping } from '../protocol/replies.js'

type Properties = Readonly<Record<string, FieldMapping>>

/** The index that a file goes into. Its `_meta` records each file that was loaded whole. */
export class ImportTarget {
  constructor(
    private readonly client: Client,
    readonly index: string,
  ) {}

  /** Creates the index, or adds the fields that it lacks. Fields that it has keep their types. Returns all of them. */
  async prepare(guessed: Properties): Promise<Properties> {
    const { client, index } = this
    const existing = await this.mapping()
    if (!existing) {
      await client.api.indices.create({ index, body: { mappings: { date_detection: false, properties: guessed } } })
      return guessed
    }
    // An index with rules of its own for new fields is left to apply them.
    const properties =
      (existing.dynamic ?? existing.dynamic_templates) ? {} : lacking(guessed, existing.properties ?? {})
    if (Object.keys(properties).length > 0) await client.api.indices.putMapping({ index, body: { properties } })
    return (await this.mapping())?.properties ?? {}
  }

  async fingerprintOf(file: string): Promise<unknown> {
    return importsIn(await this.mapping()).find((entry) => entry.file === file)?.fingerprint
  }

  /** With no fingerprint, forgets the file. */
  async record(file: string, fingerprint: string | undefined): Promise<void> {
    const mapping = await this.mapping()
    const known = importsIn(mapping)
    const others = known.filter((entry) => entry.file !== file)
    if (!fingerprint && others.length === known.length) return
    const limber_imports = fingerprint ? [...others, { file, fingerprint }].slice(-MOST_RECORDED) : others
    await this.client.api.indices.putMapping({
      index: this.index,
      body: { _meta: { ...mapping?._meta, limber_imports } },
    })
  }

  private async mapping(): Promise<IndexMapping | undefined> {
    try {
      return Object.values(await this.client.api.indices.getMapping({ index: this.index }))[0]?.mappings
    } catch (error) {
      if (hasType(error, 'index_not_found_exception')) return undefined
      throw error
    }
  }
}

const MOST_RECORDED = 100

function importsIn(mapping: IndexMapping | undefined): Record<string, unknown>[] {
  const imports = mapping?._meta?.limber_imports
  return Array.isArray(imports) ? imports.filter(isRecord) : []
}

function lacking(guessed: Properties, existing: Properties): Properties {
  const members = Object.entries(guessed).flatMap(([name, mapping]): [string, FieldMapping][] => {
    if (!Object.hasOwn(existing, name)) return [[name, mapping]]
    const { type, properties, dynamic } = existing[name]
    const inner =
      mapping.properties && properties && dynamic === undefined ? lacking(mapping.properties, properties) : {}
    return Object.keys(inner).length > 0 ? [[name, { type, properties: inner }]] : []
  })
  return Object.fromEntries(members)
}
