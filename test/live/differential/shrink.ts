/** Makes a body smaller, one step at a time, for as long as it still shows the difference. */
export async function shrink(body: unknown, stillDiffers: (body: unknown) => Promise<boolean>): Promise<unknown> {
  for (const smaller of simplifications(body)) {
    if (await stillDiffers(smaller)) return shrink(smaller, stillDiffers)
  }
  return body
}

const isContainer = (value) => typeof value === 'object' && value !== null
const isQuery = (value) => isContainer(value) && !Array.isArray(value) && Object.keys(value).length === 1

/** All that may be a query within a request. */
export function innerQueries(value): unknown[] {
  if (!isContainer(value)) return []
  return [...(isQuery(value) ? [value] : []), ...Object.values(value).flatMap(innerQueries)]
}

/** The value with one part left out, replaced by a part of itself, or made simpler. */
export function* simplifications(value): Generator<unknown> {
  if (typeof value === 'string' && value.includes(' ')) {
    const words = value.split(' ')
    yield* words.map((_, place) => words.toSpliced(place, 1).join(' '))
  }
  if (!isContainer(value)) return
  const keys = Object.keys(value)
  const replaced = (key, part) => (Array.isArray(value) ? value.with(Number(key), part) : { ...value, [key]: part })
  if (isQuery(value) && isContainer(value[keys[0]])) yield* Object.values(value[keys[0]]).flat().filter(isQuery)
  // With fewer candidates, Elasticsearch's search for vectors is no longer exact.
  for (const key of keys.filter((name) => name !== 'num_candidates')) {
    yield Array.isArray(value)
      ? value.toSpliced(Number(key), 1)
      : Object.fromEntries(Object.entries(value).filter(([name]) => name !== key))
  }
  for (const key of keys) for (const part of simplifications(value[key])) yield replaced(key, part)
}
