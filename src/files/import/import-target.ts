import type { Client } from '../../client/client.js'
import { hasType } from '../../client/index-context.js'
import { LimberError } from '../../protocol/errors.js'
import { isRecord } from '../../protocol/json.js'
import type { IndexDescription, IndexMapping } from '../../protocol/replies.js'
import { type FlatSettings, sortSettings } from '../copy/portable-settings.js'
import type { GivenMapping } from './mapping/given-mapping.js'
import { lacking, leavesOf, mappingAt, merged, type Properties } from './mapping/properties.js'

const MOST_RECORDED = 100

/**
 * The index that files go into. Its `_meta` records the files that were loaded whole (`limber_imports`), and the
 * fields whose types were guessed (`limber_guessed`), which a replacement guesses anew.
 */
export class ImportTarget {
  /** Where documents are written: for a replacement, a new index that no one reads yet. */
  readonly index: string

  private constructor(
    private readonly client: Client,
    readonly name: string,
    private readonly given: GivenMapping,
    private readonly isReplacement: boolean,
    private readonly old: (IndexDescription & { readonly index: string }) | undefined,
  ) {
    this.index = isReplacement ? `${name}_v${Date.now()}` : name
  }

  static async open(client: Client, name: string, given: GivenMapping, isReplacement: boolean): Promise<ImportTarget> {
    if (/[*,]|^_/.test(name)) throw new LimberError(`"${name}" cannot be the name of an index. Give another --index.`)
    const found = await client.api.indices.get({ index: name, flat_settings: true }).catch((error) => {
      if (!hasType(error, 'index_not_found_exception')) throw error
    })
    const all = Object.entries(found ?? {}).map(([index, description]) => ({ ...description, index }))
    if (all.length > 1 && isReplacement)
      throw new LimberError(`"${name}" stands for several indices, and --replace replaces one.`)
    const old = all.find(({ aliases }) => aliases[name]?.is_write_index) ?? all.at(-1)
    return new ImportTarget(client, name, given, isReplacement, old)
  }

  /** The fields that the index would have, for all that can be known without creating it. */
  foresee(guessed: Properties): Properties {
    const { mappings } = this.given
    const kept = this.kept()
    for (const [path, { type }] of this.isReplacement ? [] : leavesOf(mappings.properties)) {
      const present = mappingAt(kept.properties ?? {}, path)
      if (!present || !type || (present.type ?? 'object') === type) continue
      const problem = `"${path}" is of type ${present.type ?? 'object'} in "${this.name}", and cannot become ${type}`
      throw new LimberError(`${problem}. If that type is spelt right, give --replace to build the index anew.`)
    }
    const properties = merged(kept.properties ?? {}, mappings.properties)
    return merged(properties, additionsTo({ ...kept, ...mappings, properties }, guessed))
  }

  /** Creates the index, or adds the fields that it lacks. Those that it has, or gets from a template, keep their types. */
  async prepare(guessed: Properties): Promise<Properties> {
    const isNew = this.isReplacement || !this.old
    if (isNew) await this.create()
    try {
      if (!isNew) await this.addFields(lacking(this.given.mappings.properties, this.kept().properties ?? {}))
      const mapping = await this.mapping()
      const additions = additionsTo(mapping, guessed)
      const names = Object.keys(additions).filter((name) => !mappingAt(mapping.properties ?? {}, name))
      await this.addFields(additions, { ...mapping._meta, limber_guessed: [...guessedIn(mapping), ...names] })
      return (await this.mapping()).properties ?? {}
    } catch (error) {
      if (isNew) await this.delete()
      throw error
    }
  }

  /** Makes all that was written searchable, and counts it. */
  async settle(): Promise<number> {
    const index = this.client.index(this.index)
    await index.refresh()
    return index.count()
  }

  async countBefore(): Promise<number> {
    return this.old ? this.client.index(this.name).count() : 0
  }

  /** In one step, gives the new index the name and the aliases of the old one, and deletes that. */
  async swapIn(): Promise<void> {
    const { index, name, old } = this
    const additions = Object.entries({ [name]: {}, ...old?.aliases }).map(([alias, rest]) => ({
      add: { ...rest, index, alias },
    }))
    const actions = [...(old ? [{ remove_index: { index: old.index } }] : []), ...additions]
    await this.client.request({ method: 'POST', path: '/_aliases', body: { actions } })
  }

  async delete(): Promise<void> {
    await this.client.api.indices.delete({ index: this.index }).catch(() => undefined)
  }

  hasLoaded(file: string, fingerprint: string): boolean {
    return importsIn(this.old?.mappings).some((entry) => entry.file === file && entry.fingerprint === fingerprint)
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
      body: { _meta: { ...mapping._meta, limber_imports } },
    })
  }

  /** What stays of the present mapping. A replacement keeps what someone chose, and not what was guessed. */
  private kept(): IndexMapping {
    const { mappings = {} } = this.old ?? {}
    if (!this.isReplacement) return mappings
    const { limber_imports: _files, limber_guessed: _fields, ..._meta } = mappings._meta ?? {}
    const chosen = Object.entries(mappings.properties ?? {}).filter(([name]) => !guessedIn(mappings).includes(name))
    return { ...mappings, _meta, properties: Object.fromEntries(chosen) }
  }

  private async create(): Promise<void> {
    const { given, old, index } = this
    const kept = this.kept()
    const properties = merged(kept.properties ?? {}, given.mappings.properties)
    const mappings = { date_detection: false, ...kept, ...given.mappings, properties }
    const { atCreation } = sortSettings({ ...(old?.settings as FlatSettings), ...flattened(given.settings ?? {}) })
    await this.client.api.indices.create({ index, body: { mappings, settings: atCreation } })
  }

  private async addFields(properties: Properties, _meta?: object): Promise<void> {
    if (Object.keys(properties).length === 0) return
    await this.client.api.indices.putMapping({ index: this.index, body: { properties, _meta } })
  }

  private async mapping(): Promise<IndexMapping> {
    const index = this.isReplacement ? this.index : (this.old?.index ?? this.index)
    return Object.values(await this.client.api.indices.getMapping({ index }))[0].mappings
  }
}

/** An index with rules of its own for new fields is left to apply them. */
function additionsTo({ dynamic = true, dynamic_templates, properties = {} }: IndexMapping, guessed: Properties) {
  return String(dynamic) === 'true' && !dynamic_templates ? lacking(guessed, properties) : {}
}

function flattened(settings: object, prefix = ''): FlatSettings {
  const entries = Object.entries(settings).flatMap(([name, value]): [string, unknown][] => {
    const path = prefix + name
    if (isRecord(value)) return Object.entries(flattened(value, `${path}.`))
    return [[path.startsWith('index.') ? path : `index.${path}`, value]]
  })
  return Object.fromEntries(entries)
}

function importsIn(mapping: IndexMapping | undefined): Record<string, unknown>[] {
  const imports = mapping?._meta?.limber_imports
  return Array.isArray(imports) ? imports.filter(isRecord) : []
}

function guessedIn({ _meta }: IndexMapping): unknown[] {
  return Array.isArray(_meta?.limber_guessed) ? _meta.limber_guessed : []
}
