import { nodePlatform } from '../transport/node-platform.js'
import type { Location } from '../transport/open-dispatcher.js'
import { type Client, type ConnectOptions, connectOn } from './client.js'

/**
 * Opens the embedded engine in memory (`'memory:'`) or in a folder (`'./data'`), or makes a client for one or more
 * URLs, to which nothing is sent until the first call. Two clients of one folder share its engine.
 */
export function connect(location: Location, options?: ConnectOptions): Promise<Client> {
  return connectOn(nodePlatform, location, options)
}
