import { UsageError } from '../../protocol/errors.js'
import { isRecord } from '../../protocol/json.js'
import type { Query } from '../../protocol/query.js'
import type { FieldMapping, IndexMapping } from '../../protocol/replies.js'
import type { DynamicField } from '../../protocol/schema.js'
import type { SearchBody } from '../../protocol/search.js'
import type { IndexSettings } from '../../protocol/settings.js'
import { known } from '../known-options.js'
import type { FieldDefinitions } from './field-type.js'
import type { DocumentIn, SchemaIn } from './inference.js'

export interface IndexDefinition<Fields extends FieldDefinitions = FieldDefinitions> {
  readonly name: string
  readonly fields: Fields
  /** With `settings`, the body that creates the index. */
  readonly mappings: IndexMapping
  readonly settings: Readonly<Record<string, unknown>> | undefined
}

export interface IndexOptions {
  /** Used when the index is created: analysers, shards and so on. */
  readonly settings?: IndexSettings
  /** The rest of the mapping, beside its properties. */
  readonly mappings?: {
    readonly dynamic?: boolean | 'strict'
    readonly dynamic_templates?: readonly object[]
    readonly _source?: { enabled?: boolean; includes?: readonly string[]; excludes?: readonly string[] }
    readonly properties?: never
    readonly [option: string]: unknown
  }
}

/** Describes an index once, for the server and for the compiler. It sends nothing: see `client.index` and `ensure`. */
export function defineIndex<Fields extends FieldDefinitions>(
  name: string,
  fields: Fields,
  options: IndexOptions = {},
): IndexDefinition<Fields> {
  if (typeof name !== 'string' || name === '')
    throw new UsageError("defineIndex needs a name: defineIndex('products', { … }).")
  checkFields(fields, '')
  known('defineIndex', options)
  const properties = fields as unknown as Record<string, FieldMapping>
  return { name, fields, mappings: { ...options.mappings, properties }, settings: options.settings }
}

function checkFields(fields: unknown, prefix: string): void {
  if (!isRecord(fields)) throw new UsageError('defineIndex needs an object of fields, such as { title: field.text() }.')
  for (const [name, mapping] of Object.entries(fields)) {
    if (!isRecord(mapping)) {
      throw new UsageError(`"${prefix}${name}" is not a field. Give the result of a call, such as field.text().`)
    }
    if (mapping.properties) checkFields(mapping.properties, `${prefix}${name}.`)
  }
}

/** The one way round the compiler's check of names: for a field outside the mapping, or one chosen at run time. */
export function dynamicField(name: string): DynamicField {
  return name as DynamicField
}

/** A stored document of the index: `DocumentOf<typeof products>`. */
export type DocumentOf<Index extends IndexDefinition> = DocumentIn<Index['fields'], 'read'>
/** A document as it may be written: a date may be a `Date`, and a vector a `Float32Array`. */
export type InputOf<Index extends IndexDefinition> = DocumentIn<Index['fields'], 'write'>
/** For a query that is built at run time: `const filters: QueryOf<typeof products>[] = []`. */
export type QueryOf<Index extends IndexDefinition> = Query<SchemaIn<Index['fields']>>
/** For a whole search that is built at run time. Write `satisfies SearchOf<…>` to keep its results inferred. */
export type SearchOf<Index extends IndexDefinition> = SearchBody<SchemaIn<Index['fields']>>
