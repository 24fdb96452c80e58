import type { ApiResponse } from '../../protocol/message.js'
import type { KnownReplies } from '../../protocol/replies.js'
import type { OneOrMany } from '../../protocol/schema.js'
import type { CallOptions } from '../requester.js'

export interface RawOptions extends CallOptions {
  /** Gives the status, headers and body as they came, and does not reject on an error status. */
  readonly raw: true
}

/** Every endpoint takes these. */
export interface CommonParameters {
  error_trace?: boolean
  filter_path?: OneOrMany<string>
  human?: boolean
  pretty?: boolean
}

/** An object goes as JSON, and an array as one JSON value a line. A string or bytes go as they are. */
export type Body = object | string

/** Name the reply's type to use your own: `api.indices.stats<{ _all: object }>()`. */
export interface Endpoint<Parameters, DefaultReply> {
  (parameters: Parameters & CommonParameters, options: RawOptions): Promise<ApiResponse>
  <Reply = DefaultReply>(
    ...call: Record<never, never> extends Parameters
      ? [parameters?: Parameters & CommonParameters, options?: CallOptions]
      : [parameters: Parameters & CommonParameters, options?: CallOptions]
  ): Promise<Reply>
}

export type ReplyOf<Name extends string> = Name extends keyof KnownReplies
  ? KnownReplies[Name]
  : Record<string, unknown>
