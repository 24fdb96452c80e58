import { isRecord } from '../../protocol/json.js'
import { type Field, isIdentifier } from './fields.js'
import type { Bounds } from './state.js'

export type Value = string | number | bigint | boolean

/** A document's values by field name, in the document's own order, with its lists and objects opened. */
export function valuesOf(source: unknown, name = '', found = new Map<string, Value[]>()): Map<string, Value[]> {
  if (Array.isArray(source)) {
    for (const item of source) valuesOf(item, name, found)
  } else if (isRecord(source)) {
    for (const [key, item] of Object.entries(source)) valuesOf(item, name ? `${name}.${key}` : key, found)
  } else if (source !== null && source !== undefined && source !== '') {
    const values = found.get(name) ?? []
    values.push(source as Value)
    found.set(name, values)
  }
  return found
}

/** How a field's numbers are written. */
export interface NumberStyle {
  /** They are padded to this many, so that 19.9 stands beside 24.99 as 19.90. */
  readonly decimals: number
  readonly hasThousandsMarks: boolean
}

/** Judged from some of the field's values. Years and ids get no marks, and measurements with many decimals no padding. */
export function numberStyleOf(name: string, sample: readonly Value[] = []): NumberStyle {
  const decimals = sample.reduce((most: number, value) => Math.max(most, String(value).split('.')[1]?.length ?? 0), 0)
  const areYears = sample.every((value) => /^[12]\d{3}$/.test(String(value)))
  return { decimals: decimals <= 2 ? decimals : 0, hasThousandsMarks: !areYears && !isIdentifier(name) }
}

/** A value for a reader. No digit is dropped. */
export function formatValue(value: Value, field: Field | undefined, style?: NumberStyle): string {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No'
  if (typeof value !== 'number') return String(value)
  if (field?.kind !== 'date') return formatNumber(String(value), style)
  const format = String(field.mapping.format ?? 'epoch_millis')
  const scale = format.includes('epoch_second') ? 1000 : 1
  return (format.includes('epoch_') && new Date(value * scale).toJSON()) || String(value)
}

export function formatNumber(digits: string, style: NumberStyle | undefined): string {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(digits) ?? []
  if (whole === undefined || !style) return digits
  const grouped = style.hasThousandsMarks ? whole.replace(/\B(?=(\d{3})+$)/g, ',') : whole
  const padded = fraction.padEnd(style.decimals, '0')
  return padded ? `${grouped}.${padded}` : grouped
}

/** A value of a facet. */
export function formatTerm(term: string, field: Field | undefined): string {
  if (field?.kind === 'boolean') return formatValue(term === 'true', field)
  return term.trim() === '' ? '(empty)' : term
}

export function formatBounds({ from, to, excludesTo }: Bounds, style: NumberStyle | undefined): string {
  const [low, high] = [from, to].map((end) => formatNumber(end, style && { ...style, decimals: 0 }).replace('T', ' '))
  if (to === '') return `from ${low}`
  if (from === '') return `${excludesTo ? 'under' : 'up to'} ${high}`
  return from === to && !excludesTo ? low : `${low} to ${excludesTo ? 'under ' : ''}${high}`
}

/** The number that was typed, for a request. Other text goes as it is, for the server to read or to refuse. */
export function exactNumber(text: string): number | bigint | string {
  if (/^-?\d{16,20}$/.test(text)) return BigInt(text)
  return /^-?\d{1,15}(\.\d+)?$/.test(text) ? Number(text) : text
}
