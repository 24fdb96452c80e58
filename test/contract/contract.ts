import { afterAll, beforeAll, describe } from 'vitest'
import type { Client } from '../../src/index.js'
import type { Backend } from './backend.js'
import { bulk } from './bulk.js'
import { documents } from './documents.js'
import { ensuring } from './ensuring.js'
import { searching } from './searching.js'

type Part = (backend: Backend) => void

/** What the client promises on every back end. `more` holds the parts that need features which this one has. */
export function contract(name: string, open: () => Promise<Client>, more: Part[]) {
  describe(name, () => {
    const backend = {} as { client: Client }
    beforeAll(async () => {
      backend.client = await open()
    })
    afterAll(() => backend.client.close())
    for (const part of [documents, searching, ensuring, bulk, ...more]) part(backend)
  })
}
