import { EngineError, unsupported } from '../errors.js'

const MAX_NAME_BYTES = 255

export function invalidIndexName(name: string, problem: string): EngineError {
  const details = { index_uuid: '_na_', index: name }
  return new EngineError('invalid_index_name_exception', `Invalid index name [${name}], ${problem}`, { details })
}

export function refuseDateMath(name: string): void {
  if (name.startsWith('<') && name.endsWith('>')) throw unsupported(`Date math in the index name [${name}]`)
}

/** Throws unless a new index may have this name. */
export function checkIndexName(name: string): void {
  refuseDateMath(name)
  const problem = findNameProblem(name) ?? (name === name.toLowerCase() ? undefined : 'must be lowercase')
  if (problem) throw invalidIndexName(name, problem)
}

/** The rules for both indices and aliases. */
export function findNameProblem(name: string): string | undefined {
  if (name === '') return 'must not be empty'
  const forbidden = /[ "*,/<>?\\|#:]/.exec(name)
  if (forbidden) return `must not contain '${forbidden[0]}'`
  if (/^[_+-]/.test(name)) return "must not start with '_', '-', or '+'"
  const size = Buffer.byteLength(name)
  if (size > MAX_NAME_BYTES) return `index name is too long, (${size} > ${MAX_NAME_BYTES})`
  return name === '.' || name === '..' ? "must not be '.' or '..'" : undefined
}
