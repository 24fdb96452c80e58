import type { Catalogue } from '../indices/catalogue.js'
import type { Json } from '../json/value.js'
import type { Parameters } from './parameters.js'

export type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE'

/** One endpoint of the API. The dispatcher checks a request against it before the handler runs. */
export interface Route {
  /** Each is a list of methods and a path, in which `{name}` stands for one part: `GET,POST /{index}/_search`. */
  readonly paths: readonly string[]
  /** Any other query parameter is refused by name, but for those that every route takes. */
  readonly parameters?: readonly string[]
  /** Parameters that Elasticsearch has and this engine lacks. They are refused as such. */
  readonly unsupported?: readonly string[]
  /** Without this, a body is refused. `lines` is a required body of NDJSON. */
  readonly body?: 'optional' | 'required' | 'lines'
  /** Whether the `source` parameter may stand in for the body, for clients that cannot send one with GET. */
  readonly sourceParameter?: boolean
  handle(request: RestRequest, catalogue: Catalogue): Outcome | Promise<Outcome>
}

export interface RestRequest {
  readonly method: Method
  /** The query string and the path's parts, decoded: `/{index}/_search` gives the parameter `index`. */
  readonly parameters: Parameters
  /** After gunzip. Empty when there is none. */
  readonly body: Buffer
  /** Aborted when the caller has gone. It may outlive the request, so remove any listener that you add. */
  readonly signal: AbortSignal | undefined
  readonly localAddress: string | undefined
  /** The body parsed, or `undefined` when there is none. */
  json(): Json | undefined
}

/** Json is a reply with status 200. A handler that writes the JSON itself returns it as `RawJson`. */
export type Outcome = Json | Reply | TextReply

/** A reply with a status or headers of its own. */
export class Reply {
  constructor(
    readonly status: number,
    readonly body: Json,
    readonly headers?: Readonly<Record<string, string>>,
  ) {}
}

/** Plain text, with status 200. */
export class TextReply {
  constructor(
    readonly text: string,
    /** Sent in place of the text if the request asks for JSON or YAML in so many words. */
    readonly json?: Json,
  ) {}
}
