import { illegalArgument } from '../../errors.js'
import { doubleText } from '../../json/java-number.js'
import { emptyObject, isArray, isObject, type Json, type JsonObject, RawJson } from '../../json/value.js'
import { DateFormat } from '../../mapping/date/format.js'
import type { Field } from '../../mapping/field.js'
import { FieldMapper } from '../../mapping/field-mapper.js'
import { matchesGlob } from '../../mapping/glob.js'
import type { Mapping } from '../../mapping/mapping.js'
import { isNested, nestedPathOf } from '../../mapping/nesting.js'
import { fetchValue, foundAt, spelt } from '../../mapping/source-values.js'
import { checkNoFormat, type FieldValues } from '../../mapping/types/field-type.js'
import type { StoredDocument } from '../../segment/stored-record.js'
import type { SearchContext } from '../context.js'
import { rootOf } from '../nested/blocks.js'
import type { FieldRequest } from './field-requests.js'
import { objectsAt } from './nested-identity.js'
import type { FieldsSource } from './options.js'

const METADATA = new Map<string, (document: StoredDocument, context: SearchContext) => Json | undefined>([
  ['_id', ({ id }) => [id]],
  ['_index', (_document, { target }) => [target.name]],
  ['_version', ({ version }) => [version]],
  ['_routing', ({ routing }) => (routing === undefined ? undefined : [routing])],
  ['_ignored', ({ ignored }) => ignored],
])
const INTERNAL_FIELDS = ['_source', '_seq_no', '_field_names', '_nested_path']

/** Gives a field's values in a source, and adds those that were not indexed to `ignored`. */
type ValueFetcher = (source: JsonObject, ignored: Json[]) => Json[]

/** A search's `fields`: values from `_source`, as the mapping reads them. */
export function sourceFields(requests: readonly FieldRequest[]): FieldsSource {
  return (context) => {
    const { mapping, target } = context
    if (!mapping.sourceEnabled) {
      throw illegalArgument(
        `Unable to retrieve the requested [fields] since _source is disabled in the mappings for index [${target.name}]`,
      )
    }
    const fetchers = new Map<string, ValueFetcher>()
    for (const { pattern, format } of requests) {
      if (INTERNAL_FIELDS.includes(pattern))
        throw illegalArgument(`Cannot fetch values for internal field [${pattern}].`)
      for (const [name, field] of mapping.namedFields(pattern)) fetchers.set(name, valueFetcher(mapping, field, format))
    }
    const unmapped = requests.filter((request) => request.includesUnmapped).map((request) => request.pattern)
    const root = new FieldLevel(mapping, '', fetchers, unmapped)
    const metadata = [...METADATA].filter(([name]) => requests.some(({ pattern }) => pattern === name))
    return (fetched) => {
      const { leaf, doc } = fetched.hit
      const fields: Record<string, Json | undefined> = root.fetch(
        mapping.keptSource.select(fetched.source()),
        fetched.ignoredValues,
      )
      // A field that has only ignored values still takes the place of its doc values.
      for (const name in fetched.ignoredValues) fields[name] ??= undefined
      for (const [name, read] of metadata) {
        const values = read(leaf.segment.document(rootOf(leaf, doc)), context)
        if (values) fields[name] = values
      }
      return fields
    }
  }
}

function valueFetcher(mapping: Mapping, field: Field, format: string | undefined): ValueFetcher {
  const values = mapping.valuesOf(field.name) as FieldValues
  const paths = mapping.sourcePaths(field.name)
  const fetchWhole = values.wholeFetcher?.(format)
  if (fetchWhole) return (source, ignored) => foundAt(source, paths).flatMap((json) => fetchWhole(json, ignored))
  if (field.kind !== 'date') checkNoFormat(field, format)
  const dateFormat = format === undefined ? undefined : DateFormat.of(format)
  const fetchItem = (item: Json, ignored: Json[]): Json[] => {
    if (isArray(item)) return item.flatMap((inner) => fetchItem(inner, ignored))
    // Elasticsearch parses the source first, so 1.50 reaches a keyword as 1.5.
    const leaf = item instanceof RawJson && 'schema' in field ? doubleText(Number(item.text)) : item
    const value = isObject(item) ? undefined : fetchValue(values, leaf, dateFormat)
    if (value === undefined && (isObject(item) ? field.kind === 'date' : item !== null)) ignored.push(item)
    return value === undefined ? [] : [spelt(field, values.rounded?.(value) ?? value)]
  }
  return (source, ignored) => fetchItem(foundAt(source, paths), ignored)
}

/** The fields of the document itself, or of one kind of nested object. Those of each nested object stay together. */
class FieldLevel {
  private readonly own: [name: string, fetch: ValueFetcher][]
  private readonly nested: FieldLevel[]

  constructor(
    private readonly mapping: Mapping,
    private readonly path: string,
    fetchers: ReadonlyMap<string, ValueFetcher>,
    private readonly unmapped: readonly string[],
  ) {
    const liesHere = (name: string) => nestedPathOf(mapping, name) === path
    this.own = [...fetchers].filter(([name]) => liesHere(name))
    this.nested = [...mapping.mappers.keys()]
      .filter((name) => isNested(mapping, name) && liesHere(name))
      .map((name) => new FieldLevel(mapping, name, fetchers, unmapped))
  }

  fetch(object: JsonObject, ignoredValues?: Record<string, Json>): Record<string, Json> {
    const source = this.path === '' ? object : { [this.path]: object }
    const fields = emptyObject<Json[]>()
    for (const [name, fetch] of this.own) {
      const ignored: Json[] = []
      const values = fetch(source, ignored)
      if (values.length > 0) fields[this.relative(name)] = values
      if (ignored.length > 0 && ignoredValues) ignoredValues[name] = ignored
    }
    for (const level of this.nested) {
      const objects = objectsAt(object, this.relative(level.path)).map((inner) => level.fetch(inner))
      const withFields = objects.filter((inner) => Object.keys(inner).length > 0)
      if (withFields.length > 0) fields[this.relative(level.path)] = withFields
    }
    if (this.unmapped.length > 0) this.addUnmapped(object, this.path, fields)
    return fields
  }

  /** Only leaves are found. A null counts only inside an array that a wildcard has found. */
  private addUnmapped(json: Json | undefined, path: string, fields: Record<string, Json[]>, inArray = false): void {
    const { mapping, unmapped } = this
    if (json === undefined || mapping.mappers.get(path) instanceof FieldMapper) return
    if (path !== this.path && isNested(mapping, path)) return
    if (isArray(json)) {
      for (const item of json) this.addUnmapped(item, path, fields, true)
    } else if (isObject(json)) {
      for (const key in json) this.addUnmapped(json[key], path === '' ? key : `${path}.${key}`, fields)
    } else if (
      unmapped.some((pattern) => matchesGlob(pattern, path) && (json !== null || (inArray && pattern !== path)))
    ) {
      fields[this.relative(path)] ??= []
      fields[this.relative(path)].push(json)
    }
  }

  private relative(name: string): string {
    return this.path === '' ? name : name.slice(this.path.length + 1)
  }
}
