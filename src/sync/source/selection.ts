import type { Selection } from './change-source.js'

export function isSelected(name: string, { columns, exclude }: Selection): boolean {
  return (columns?.includes(name) ?? true) && !exclude.includes(name)
}
