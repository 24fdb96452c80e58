import { onTestFinished } from 'vitest'
import { type ConnectOptions, connect, type Location } from '../../src/index.js'

/** A client for the length of one test, which hardly waits between tries. */
export async function open(location: Location, options: ConnectOptions = {}) {
  const client = await connect(location, { retry: { initialDelay: 1, maxDelay: 4 }, ...options })
  onTestFinished(() => client.close())
  return client
}
