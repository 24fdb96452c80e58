import { UsageError } from '../protocol/errors.js'
import { fetchTransports } from './fetch-transport.js'
import type { Platform } from './transport.js'

export const webPlatform: Platform = {
  loadHttp: async (options) => fetchTransports((url, init) => fetch(url, init), options),
  openEngine: async () => {
    throw new UsageError(
      'The embedded engine needs Node. From this runtime, connect to a cluster or to `limber serve` by URL.',
    )
  },
}
