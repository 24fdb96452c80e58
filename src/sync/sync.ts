import type { Client } from '../client/client.js'
import { LimberError } from '../protocol/errors.js'
import type { Sync, SyncOptions } from './sync-types.js'

export async function sync(_client: Client, _url: string, _options: SyncOptions): Promise<Sync> {
  throw new LimberError('sync is not implemented yet.')
}
