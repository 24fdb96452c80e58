import { expect } from 'vitest'

/** Sends one request. An array goes as NDJSON. */
export type Call = (line: string, content?: object) => Promise<{ status: number; body }>

/**
 * Knows what a store may hold. For each key that is the value last acknowledged, and those of any later writes that got
 * no answer or an error. `undefined` stands for absent.
 */
export class Ledger {
  constructor(private readonly allowed = new Map<string, unknown[]>()) {}

  copy() {
    return new Ledger(new Map(this.allowed))
  }

  get keys() {
    return [...this.allowed.keys()]
  }

  /** Writes to one key must not overlap. `send` resolves to whether the changes were acknowledged. */
  async record(changes: [key: string, value: unknown][], send: () => Promise<boolean>) {
    for (const [key, value] of changes) this.allowed.set(key, [...(this.allowed.get(key) ?? [undefined]), value])
    const acknowledged = await send()
    if (acknowledged) for (const [key, value] of changes) this.allowed.set(key, [value])
    return acknowledged
  }

  /** What was found is settled from then on: having been served, it must not change back. */
  verify(found: Map<string, unknown>, where: string) {
    const wrong = [...new Set([...found.keys(), ...this.keys])]
      .map((key) => ({ key, found: found.get(key), allowed: this.allowed.get(key) ?? [undefined] }))
      .filter((entry) => !entry.allowed.includes(entry.found))
    expect(wrong, where).toEqual([])
    for (const key of this.keys) this.allowed.set(key, [found.get(key)])
  }
}

/** Every index as `NAME`, alias as `@ALIAS`, and document as `NAME/ID` with its `n`, which must agree with its terms. */
export async function contentsOf(call: Call) {
  const found = new Map<string, unknown>()
  expect((await call('POST /_refresh')).status).toBe(200)
  for (const [index, { aliases }] of Object.entries((await call('GET /_alias')).body)) {
    found.set(index, true)
    for (const alias of Object.keys(aliases)) found.set(`@${alias}`, index)
  }
  const { status, body } = await call('POST /_search', {
    size: 10_000,
    query: { match: { text: 'every' } },
    docvalue_fields: ['n'],
  })
  expect([status, body._shards?.failed], JSON.stringify(body.error)).toEqual([200, 0])
  for (const { _index, _id, _source, fields } of body.hits.hits) {
    if (found.has(`${_index}/${_id}`) || fields.n[0] !== _source.n)
      throw new Error(`${_index}/${_id} is twice there, or torn`)
    found.set(`${_index}/${_id}`, _source.n)
  }
  expect((await call('GET /_count')).body.count).toBe(body.hits.hits.length)
  return found
}

let lastNumber = 0

/** One bulk that replaces some of the ids' documents and deletes the others. */
export function writeSome(call: Call, ledger: Ledger, index: string, ids: string[], deletes: (id: string) => boolean) {
  const values = ids.map((id) => (deletes(id) ? undefined : ++lastNumber))
  const lines = ids.flatMap((_id, place) => {
    const n = values[place]
    return n === undefined
      ? [{ delete: { _id } }]
      : [{ index: { _id } }, { n, text: `every ${`word${n} `.repeat(n % 40)}` }]
  })
  return ledger.record(
    ids.map((id, place) => [`${index}/${id}`, values[place]]),
    async () => {
      const { status, body } = await call(`POST /${index}/_bulk`, lines)
      return status === 200 && !body.errors
    },
  )
}
