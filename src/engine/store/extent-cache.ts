const MAX_BYTES = 24 * 1024 * 1024

/** One file's part of the cache, by the extent's number. */
export type Extents = Map<number, DataView>

/** Oldest first, for all the files of the process. */
const cached = new Map<DataView, { readonly extents: Extents; readonly number: number }>()
let cachedBytes = 0

/** Keeps compressed bytes that were read for a hit. On a virtual machine, reading them again costs more than finding the hit did. */
export function cacheExtent(extents: Extents, number: number, bytes: DataView): void {
  extents.set(number, bytes)
  cached.set(bytes, { extents, number })
  cachedBytes += bytes.byteLength
  if (cachedBytes <= MAX_BYTES) return
  // Many go at once, since a walk from the start of a Map passes over all that was deleted there.
  for (const oldest of cached.keys()) {
    forget(oldest)
    if (cachedBytes < MAX_BYTES * 0.9) return
  }
}

export function forgetExtents(extents: Extents): void {
  for (const bytes of extents.values()) forget(bytes)
}

function forget(bytes: DataView): void {
  const place = cached.get(bytes)
  place?.extents.delete(place.number)
  cached.delete(bytes)
  cachedBytes -= bytes.byteLength
}
