export const BYTE_UNITS = ['b', 'kb', 'mb', 'gb', 'tb', 'pb'] as const

/** As Elasticsearch prints a size for people: `6.8kb`, cut off and not rounded. */
export function formatBytes(bytes: number): string {
  const power = bytes < 1 ? 0 : Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(bytes) / 10))
  return `${Math.floor((bytes / 1024 ** power) * 10) / 10}${BYTE_UNITS[power]}`
}

/** A size as statistics give it: in bytes, and with `human` in words too. */
export function describeBytes(
  name: string,
  bytes: number,
  human: boolean | undefined,
): Record<string, string | number | undefined> {
  return { [name]: human ? formatBytes(bytes) : undefined, [`${name}_in_bytes`]: bytes }
}
