import { ResponseError } from '../protocol/errors.js'
import type { IndexDefinition } from './mapping/define-index.js'
import { DocumentCodec } from './mapping/document-codec.js'
import { pathPart, type Requester } from './requester.js'

export type Encode = (document: unknown) => unknown

const asItIs: Encode = (document) => document
const base64Support = new WeakMap<Requester, Promise<boolean>>()

/** What every operation on one index needs. */
export class IndexContext {
  /** `/name`, encoded. */
  readonly path: string
  readonly codec: DocumentCodec

  constructor(
    readonly requester: Requester,
    readonly definition: IndexDefinition,
  ) {
    this.path = `/${pathPart('index', definition.name)}`
    this.codec = new DocumentCodec(definition.mappings)
  }

  /** How to make documents ready for this server. Only an index with vectors has to ask the server, once a client. */
  async encoder(): Promise<Encode> {
    if (!this.codec.hasVectors) return asItIs
    const known = base64Support.get(this.requester) ?? acceptsBase64Vectors(this.requester)
    base64Support.set(this.requester, known)
    return (await known) ? (document) => this.codec.packVectors(document) : asItIs
  }
}

/** Elasticsearch does from 9.3. A server that will not give its version gets arrays, which all accept. */
async function acceptsBase64Vectors(requester: Requester): Promise<boolean> {
  try {
    const { nodes } = await requester.call<{ nodes: Record<string, { version: string }> }>(
      { method: 'GET', path: '/_nodes/http?filter_path=nodes.*.version', endpoint: 'nodes.info' },
      { retries: 0, timeout: 5000 },
    )
    return Object.values(nodes).every(({ version }) => {
      const [major, minor] = version.split('.').map(Number)
      return major > 9 || (major === 9 && minor >= 3)
    })
  } catch {
    return false
  }
}

export function hasType(error: unknown, type: string): error is ResponseError {
  return error instanceof ResponseError && error.type === type
}
