import type { KnownBodies } from '../../protocol/bodies.js'
import type { ApiResponse } from '../../protocol/message.js'
import type { CallOptions } from '../requester.js'
import type { Api } from './api.generated.js'
import type { CommonParameters, Endpoint, RawOptions } from './endpoint-types.js'

/** The generated endpoints, with what their table does not say: the everyday bodies, and the rows of `_cat`. */
export type TypedApi = {
  readonly [Name in keyof Api]: Name extends 'indices'
    ? { readonly [Inner in keyof Api[Name]]: WithBody<Api[Name][Inner], `indices.${Inner & string}`> }
    : Name extends 'cat'
      ? { readonly [Inner in keyof Api[Name]]: WithRows<Api[Name][Inner]> }
      : WithBody<Api[Name], Name>
}

type WithBody<Plain, Name> = Name extends keyof KnownBodies
  ? Plain extends Endpoint<infer Parameters, infer Reply>
    ? Endpoint<
        { [Key in keyof Parameters]: Key extends 'body' ? KnownBodies[Name] | string | Uint8Array : Parameters[Key] },
        Reply
      >
    : never
  : Plain

type WithRows<Plain> = Plain extends Endpoint<infer Parameters, unknown> ? CatEndpoint<Parameters> : never

/** A table as text, or with `format: 'json'` as one object a row. */
export interface CatEndpoint<Parameters> {
  (parameters: Parameters & CommonParameters, options: RawOptions): Promise<ApiResponse>
  <Reply = Record<string, string | null>[]>(
    parameters: Parameters & CommonParameters & { format: 'json' },
    options?: CallOptions,
  ): Promise<Reply>
  <Reply = string>(parameters?: Parameters & CommonParameters, options?: CallOptions): Promise<Reply>
}
