import { createHash } from 'node:crypto'
import { checkOptionNames } from '../client/known-options.js'
import type { IndexDefinition } from '../client/mapping/define-index.js'
import { UsageError } from '../protocol/errors.js'
import { exactJson, isRecord } from '../protocol/json.js'
import { printable } from '../protocol/printable.js'
import { type DatabaseKind, kindOf } from './database-url.js'
import { describeRejection } from './rejection.js'
import type { RelatedRows, RowOptions, SyncedTable, SyncListeners, SyncOptions } from './sync-types.js'

/** The caller's options, checked and with their defaults. It is made without asking either side. */
export interface Plan {
  readonly url: string
  readonly indices: readonly IndexPlan[]
  readonly listeners: Required<Omit<SyncListeners, 'signal'>>
}

export interface IndexPlan {
  readonly name: string
  readonly definition: IndexDefinition | undefined
  readonly rows: RowOptions
  readonly transform: SyncedTable['transform']
}

type Rule = readonly [description: string, fits: (value: unknown) => boolean]
type Rules<Options> = Record<keyof Options, Rule>

const isName = (value: unknown): boolean => typeof value === 'string' && value !== ''
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every(isName)
const FUNCTION: Rule = ['a function', (value) => typeof value === 'function']
const KEY: Rule = ['a column, or a list of them', (value) => isNames([value].flat()) && String(value) !== '']

const ROW_RULES: Rules<RowOptions> = {
  table: ['a name', isName],
  columns: ['a list of names', isNames],
  exclude: ['a list of names', isNames],
  related: ['an object, such as { reviews: { table: "reviews" } }', isRecord],
}
const RELATED_RULES: Rules<RelatedRows> = { ...ROW_RULES, foreignKey: KEY, localKey: KEY }
const TABLE_RULES: Rules<SyncedTable> = {
  ...ROW_RULES,
  index: ['a name or the result of defineIndex', (value) => isName(value) || (isRecord(value) && 'mappings' in value)],
  transform: FUNCTION,
}
const LISTENER_RULES: Rules<SyncListeners> = {
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  onRejected: FUNCTION,
  onNotice: FUNCTION,
  onProgress: FUNCTION,
}
const TABLES: Rule = ['a list of tables', (value) => Array.isArray(value) && value.length > 0]

export function planOf(url: string, options: SyncOptions): Plan {
  const kind = kindOf(url)
  const hasSeveral = options?.tables !== undefined
  checkOptions('sync', options, { ...(hasSeveral ? { tables: TABLES } : TABLE_RULES), ...LISTENER_RULES })
  const tables = options.tables?.map((one) => (typeof one === 'string' ? { table: one } : one))
  for (const table of tables ?? []) checkOptions('An entry of tables', table, TABLE_RULES)
  const indices = (tables ?? [options as SyncedTable]).map((table) => indexPlanOf(table, kind))
  const repeated = indices.find(({ name }, place) => indices.findIndex((other) => other.name === name) < place)
  if (repeated) throw new UsageError(`Two tables would go to the index "${repeated.name}". Each needs its own.`)

  const { onNotice = warn, onProgress = () => undefined } = options
  const onRejected = options.onRejected ?? ((rejection) => onNotice(describeRejection(rejection)))
  return { url, indices, listeners: { onNotice, onProgress, onRejected } }
}

function indexPlanOf(options: SyncedTable, kind: DatabaseKind): IndexPlan {
  const rows = rowOptionsOf(options)
  const { index, transform } = options
  const definition = typeof index === 'object' ? index : undefined
  const name = definition?.name ?? (index as string | undefined) ?? indexNameFor(rows.table, kind)
  if (name !== name.toLowerCase() || /[\s\\/*?"<>|,#:]|^([_+-]|$)/.test(name)) {
    throw new UsageError(
      `"${name || rows.table}" cannot be the name of an index. Give an index of small letters, digits and dashes.`,
    )
  }
  return { name, definition, rows, transform }
}

/** With nothing else in it, and in a fixed order, so that equal options have equal digests. */
function rowOptionsOf({ table, columns, exclude, related = {}, foreignKey, localKey }: RelatedRows): RelatedRows {
  if (table === undefined) throw new UsageError("Name the table to read: { table: 'products' }.")
  if (foreignKey && localKey) throw new UsageError(`Give "${table}" either foreignKey or localKey, and not both.`)
  const branches = Object.entries(related).map(([field, rows]) => {
    checkOptions(`related.${field}`, rows, RELATED_RULES)
    return [field, rowOptionsOf(rows)]
  })
  return { table, columns, exclude, foreignKey, localKey, related: Object.fromEntries(branches) }
}

function checkOptions(taker: string, options: unknown, rules: Readonly<Record<string, Rule>>): void {
  checkOptionNames(taker, rules, options)
  for (const [name, value] of Object.entries(options as object)) {
    if (value === undefined) continue
    const [description, fits] = rules[name]
    if (!fits(value)) throw new UsageError(`The option ${name} must be ${description}.`)
  }
}

/** A dot ends a schema's name, but in MongoDB it is part of the collection's. */
function indexNameFor(table: string, kind: DatabaseKind): string {
  return (kind === 'mongodb' ? table : table.slice(table.indexOf('.') + 1))
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-')
    .replace(/^[_.-]+|-+$/g, '')
}

function warn(message: string): void {
  process.emitWarning(message.split('\n').map(printable).join('\n'), 'LimberSyncWarning')
}

export function digestOf(value: unknown): string {
  return createHash('sha256').update(exactJson.stringify(value)).digest('hex').slice(0, 12)
}
