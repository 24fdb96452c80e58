// The entry point for runtimes other than Node. Nothing that it imports needs more than `fetch`.
import type { Location } from '../transport/open-dispatcher.js'
import { webPlatform } from '../transport/web-platform.js'
import { type Client, type ConnectOptions, connectOn } from './client.js'

export * from './exports.js'

export function connect(location: Location, options?: ConnectOptions): Promise<Client> {
  return connectOn(webPlatform, location, options)
}
