import { EngineError } from '../errors.js'
import type { IndexSettings } from './settings.js'

export type Access = 'read' | 'write' | 'read metadata' | 'write metadata' | 'delete'

export interface Block {
  readonly name: string
  /** Elasticsearch's number and words for it, which tools look for. */
  readonly id: number
  readonly description: string
  readonly status: 403 | 429
  readonly bars: readonly Access[]
}

/** Each is turned on by the setting `index.blocks.NAME`. */
export const BLOCKS: readonly Block[] = [
  {
    name: 'read_only',
    id: 5,
    description: 'index read-only (api)',
    status: 403,
    bars: ['write', 'write metadata', 'delete'],
  },
  { name: 'read', id: 7, description: 'index read (api)', status: 403, bars: ['read'] },
  { name: 'write', id: 8, description: 'index write (api)', status: 403, bars: ['write'] },
  {
    name: 'metadata',
    id: 9,
    description: 'index metadata (api)',
    status: 403,
    bars: ['read metadata', 'write metadata', 'delete'],
  },
  {
    name: 'read_only_allow_delete',
    id: 12,
    description: 'index has read-only-allow-delete block',
    status: 429,
    bars: ['write'],
  },
]

export function activeBlocks(settings: IndexSettings): Block[] {
  return BLOCKS.filter(({ name }) => settings.get(`index.blocks.${name}`) === 'true')
}

export function blocked(index: string, { id, description, status }: Block): EngineError {
  const reason = `index [${index}] blocked by: [${status === 403 ? 'FORBIDDEN' : 'TOO_MANY_REQUESTS'}/${id}/${description}];`
  return new EngineError('cluster_block_exception', reason, { status })
}
