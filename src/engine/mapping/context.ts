import type { Analyzers } from '../analysis/registry.js'
import { EngineError } from '../errors.js'

/** What a mapping needs of its index. */
export interface MappingContext {
  readonly analyzers: Analyzers
  /** By its full name, such as `index.mapping.coerce`. Limits are read each time that they are checked. */
  setting(name: string): string | undefined
}

export function mappingError(reason: string, cause?: EngineError): EngineError {
  return new EngineError('mapper_parsing_exception', reason, { cause })
}
