import { EngineError } from '../../errors.js'

/** What Java would throw, under the `type` that Elasticsearch gives it. It becomes the cause of a `script_exception`. */
export function javaError(type: string, reason: string): EngineError {
  return new EngineError(type, reason)
}

export function castError(from: string, to: string): EngineError {
  return javaError('class_cast_exception', `Cannot cast from [${from}] to [${to}].`)
}

export function nullError(action: string): EngineError {
  return javaError('null_pointer_exception', `cannot ${action}, because the value is null`)
}

export function readOnlyError(what: string): EngineError {
  return javaError('unsupported_operation_exception', `${what} cannot be changed`)
}

/** Returns the index, if it is from 0 up to `length`. */
export function checkIndex(index: number, length: number, type = 'index_out_of_bounds_exception'): number {
  if (index >= 0 && index < length) return index
  throw javaError(type, `Index ${index} out of bounds for length ${length}`)
}

/** Where in its source a script is being compiled or run. Scripts are synchronous and never nest, so one will do. */
export const position = { offset: 0 }

/** How much of the source is shown on each side of an error. */
const EXCERPT_REACH = 25

/** Turns what went wrong at the current position into the error that the client sees. */
export function scriptException(phase: 'compile' | 'runtime', source: string, error: unknown): unknown {
  const cause = isStackOverflow(error) ? javaError('stack_overflow_error', 'The script nests too deeply') : error
  if (!(cause instanceof EngineError)) return error
  const { offset } = position
  const start = Math.max(0, offset - EXCERPT_REACH)
  const end = Math.min(source.length, offset + EXCERPT_REACH)
  const lead = start > 0 ? '... ' : ''
  const details = {
    script_stack: [
      `${lead}${source.slice(start, end)}${end < source.length ? ' ...' : ''}`,
      `${' '.repeat(lead.length + offset - start)}^---- HERE`,
    ],
    script: source,
    lang: 'painless',
    position: { offset, start, end },
  }
  return new EngineError('script_exception', `${phase} error`, { details, cause })
}

function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack')
}
