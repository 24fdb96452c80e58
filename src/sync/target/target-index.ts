import type { Client } from '../../client/client.js'
import { hasType } from '../../client/index-context.js'
import type { IndexDefinition } from '../../client/mapping/define-index.js'
import { createWithWhatFits, type FlatSettings, sortSettings } from '../../files/copy/portable-settings.js'
import { lacking, merged, type Properties } from '../../files/import/mapping/properties.js'
import { ResponseError } from '../../protocol/errors.js'
import type { FieldMapping, IndexDescription, IndexMapping } from '../../protocol/replies.js'
import type { Notify } from '../source/change-source.js'
import { SetupError } from '../source/errors.js'

/** Kept in the mapping's `_meta`, so that it outlives the checkpoint and goes along with a copy of the index. */
interface Mark {
  readonly table: string
  /** The sync made the mapping, and so its `dynamic` is not the user's choice. */
  readonly madeMapping: boolean
  /** The name that a rebuild made it to take over. */
  readonly successorTo?: string
}

type Description = Omit<IndexDescription, 'settings'> & { readonly settings: FlatSettings }

interface SingleField {
  readonly path: string
  readonly mapping: FieldMapping
  /** Puts a mapping inside the objects that this field lies in. */
  readonly wrap: (mapping: FieldMapping) => Properties
}

/** For a server that lacks the type. */
const SECOND_CHOICES: Readonly<Record<string, FieldMapping>> = {
  flattened: { type: 'flat_object' },
  unsigned_long: { type: 'long', ignore_malformed: true },
}

/** A concrete index, as it was when it was looked up. */
export class TargetIndex {
  private known: Properties
  private isFull = false

  private constructor(
    private readonly client: Client,
    readonly name: string,
    private readonly description: Description,
  ) {
    this.known = description.mappings.properties ?? {}
  }

  static async find(client: Client, indexOrAlias: string): Promise<TargetIndex | undefined> {
    try {
      const found = await client.api.indices.get<Record<string, Description>>({
        index: indexOrAlias,
        flat_settings: true,
      })
      const [first, ...others] = Object.entries(found)
      if (others.length > 0)
        throw new SetupError({ fault: `"${indexOrAlias}" stands for several indices, and a sync writes to one.` })
      return first && new TargetIndex(client, ...first)
    } catch (error) {
      if (hasType(error, 'index_not_found_exception')) return undefined
      throw error
    }
  }

  /** From the definition if there is one. Otherwise it has the settings and fields of `like`, but for `without`. */
  static async create(
    client: Client,
    name: string,
    table: string,
    model: { definition?: IndexDefinition; like?: TargetIndex; without?: readonly string[]; successorTo?: string },
  ): Promise<TargetIndex> {
    const { definition, like, without = [], successorTo } = model
    const { properties = {}, ...rest }: IndexMapping = definition?.mappings ?? like?.description.mappings ?? {}
    const isDropped = (field: string): boolean =>
      !definition && without.some((path) => `${path}.`.startsWith(`${field}.`))
    const mark: Mark = { table, successorTo, madeMapping: !definition && (like?.mark?.madeMapping ?? !like) }
    const mappings = {
      ...rest,
      _meta: { ...rest._meta, limber_sync: mark },
      properties: Object.fromEntries(Object.entries(properties).filter(([field]) => !isDropped(field))),
    }
    const settings = definition?.settings ?? sortSettings(like?.description.settings ?? {}).atCreation
    if (definition?.settings) await client.api.indices.create({ index: name, body: { settings, mappings } })
    else await createWithWhatFits(client, name, settings, mappings)
    return (await TargetIndex.find(client, name)) as TargetIndex
  }

  get uuid(): string {
    return String(this.description.settings['index.uuid'])
  }

  get mark(): Mark | undefined {
    return this.description.mappings._meta?.limber_sync as Mark | undefined
  }

  async isEmpty(): Promise<boolean> {
    await this.client.index(this.name).refresh()
    return (await this.client.index(this.name).count()) === 0
  }

  /**
   * Marks it as the table's. In a mapping that the sync made, the server adds fields by itself only for a transform:
   * otherwise a field that `extend` could not add would cost the whole row.
   */
  async adopt(table: string, hasTransform: boolean): Promise<void> {
    const mark: Mark = { madeMapping: false, ...this.mark, table }
    const _meta = { ...this.description.mappings._meta, limber_sync: mark }
    await this.putMapping({ _meta, dynamic: mark.madeMapping ? hasTransform : undefined })
  }

  /** Maps the fields that it lacks. Those that it has stay as they are, and so does a mapping that its user has closed. */
  async extend(wanted: Properties, notify: Notify): Promise<void> {
    const isClosed = !this.mark?.madeMapping && /false|strict/.test(String(this.description.mappings.dynamic))
    const added = isClosed || this.isFull ? {} : lacking(wanted, this.known)
    if (Object.keys(added).length === 0) return
    await this.add(singleFields(added), notify)
    this.known = merged(this.known, added, (kept) => kept)
  }

  /** In one step, deletes the index that `alias` stands for, and gives that name and its other aliases to this one. */
  async takeOver(alias: string): Promise<void> {
    const old = await TargetIndex.find(this.client, alias)
    if (old?.name === this.name) return
    await this.client.index(this.name).refresh()
    const additions = Object.entries({ [alias]: {}, ...old?.description.aliases }).map(([name, rest]) => ({
      add: { ...rest, index: this.name, alias: name },
    }))
    const actions = [...(old ? [{ remove_index: { index: old.name } }] : []), ...additions]
    await this.client.api.indices.updateAliases({ body: { actions } })
  }

  /** A server takes all of a mapping or none, so a refusal is narrowed down by halves. */
  private async add(fields: readonly SingleField[], notify: Notify): Promise<void> {
    let refusal = this.isFull ? undefined : await this.refusalOf(fields)
    if (!refusal) return
    if (fields.length > 1) {
      await this.add(fields.slice(0, fields.length >> 1), notify)
      return this.add(fields.slice(fields.length >> 1), notify)
    }
    const [field] = fields
    const second = SECOND_CHOICES[field.mapping.type ?? '']
    if (second) refusal = await this.refusalOf([{ ...field, mapping: second }])
    if (!refusal) return
    this.isFull = refusal.includes('total fields')
    const more = this.isFull ? ', nor can any further one' : ''
    notify(`The field "${field.path}" of "${this.name}" cannot be made searchable${more}: ${refusal}`)
  }

  private async refusalOf(fields: readonly SingleField[]): Promise<string | undefined> {
    const properties = fields.map(({ wrap, mapping }) => wrap(mapping)).reduce((all, one) => merged(all, one))
    try {
      await this.putMapping({ properties })
      return undefined
    } catch (error) {
      if (error instanceof ResponseError && error.status === 400 && error.type !== 'index_closed_exception')
        return error.reason
      throw error
    }
  }

  private async putMapping(body: object): Promise<void> {
    await this.client.api.indices.putMapping({ index: this.name, body })
  }
}

function singleFields(properties: Properties): SingleField[] {
  return Object.entries(properties).flatMap(([name, mapping]): SingleField[] => {
    const inner = singleFields(mapping.properties ?? {}).map((child) => ({
      ...child,
      path: `${name}.${child.path}`,
      wrap: (leaf: FieldMapping) => ({ [name]: { ...mapping, properties: child.wrap(leaf) } }),
    }))
    return inner.length > 0 ? inner : [{ path: name, mapping, wrap: (leaf) => ({ [name]: leaf }) }]
  })
}
