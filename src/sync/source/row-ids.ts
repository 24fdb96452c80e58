import type { KeyValues } from './change-source.js'

/** One column's text is the id. Those of several are joined by colons, with `%` and `:` escaped as in a URL. */
export function idOf(parts: readonly string[]): string {
  return parts.length === 1 ? parts[0] : parts.map((part) => part.replace(/[%:]/g, encodeURIComponent)).join(':')
}

/** Undefined if the id is not one of so many columns. */
export function partsOf(id: string, columns: number): string[] | undefined {
  if (columns === 1) return [id]
  const parts = id.split(':')
  return parts.length === columns ? parts.map((part) => part.replace(/%25|%3A/g, decodeURIComponent)) : undefined
}

/** The ids that the columns spell: none if one of them is null, and several if the only one holds a list. */
export function idsIn(values: KeyValues, columns: readonly string[]): readonly string[] {
  const parts = columns.map((column) => values[column])
  if (parts.length === 1 && Array.isArray(parts[0])) return parts[0]
  return parts.every((part) => typeof part === 'string') ? [idOf(parts)] : []
}
