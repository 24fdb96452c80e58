import type { Json, JsonObject } from './json/value.js'

interface ErrorOptions {
  /** Defaults to 400. */
  readonly status?: number
  /** Further keys of the error's JSON, such as `index`. */
  readonly details?: JsonObject
  readonly cause?: EngineError
}

/** A failure that the client is told about, under the `type` and status that Elasticsearch would give it. */
export class EngineError extends Error {
  readonly status: number
  readonly details: JsonObject
  override readonly cause: EngineError | undefined

  constructor(
    readonly type: string,
    reason: string,
    options: ErrorOptions = {},
  ) {
    super(reason)
    this.status = options.status ?? 400
    this.details = options.details ?? {}
    this.cause = options.cause
  }

  /** The errors listed under `root_cause`. */
  rootCauses(): EngineError[] {
    return [this]
  }

  /** The error as it appears inside a reply, without `root_cause`. */
  describe(): JsonObject {
    const description: Record<string, Json> = { type: this.type, reason: this.message, ...this.details }
    if (this.cause) description.caused_by = this.cause.describe()
    return description
  }

  /** The whole body of an error reply. */
  toReply(): JsonObject {
    const rootCauses = this.rootCauses().map((root) => ({ type: root.type, reason: root.message, ...root.details }))
    return { error: { root_cause: rootCauses, ...this.describe() }, status: this.status }
  }
}

export function illegalArgument(reason: string): EngineError {
  return new EngineError('illegal_argument_exception', reason)
}

export function parsingError(reason: string): EngineError {
  return new EngineError('parsing_exception', reason)
}

export function validationFailed(...problems: string[]): EngineError {
  const numbered = problems.map((problem, place) => `${place + 1}: ${problem};`).join('')
  return new EngineError('action_request_validation_exception', `Validation Failed: ${numbered}`)
}

/** For what Elasticsearch accepts and this engine does not: ignoring it would change the answer. */
export function unsupported(feature: string): EngineError {
  return illegalArgument(`${feature} is not supported by Limber's embedded engine`)
}
