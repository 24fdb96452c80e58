import { EngineError, illegalArgument, unsupported } from '../errors.js'
import { matchesGlob } from '../mapping/glob.js'
import { invalidIndexName, refuseDateMath } from './index-name.js'

/** How a list of names and wildcards becomes a list of indices. */
export interface Resolution {
  /** Whether a name that no index has is passed over. */
  readonly ignoreUnavailable: boolean
  /** Whether a wildcard, or the whole list, may come to nothing. */
  readonly allowNoIndices: boolean
  /** The states of the indices that a wildcard matches. */
  readonly open: boolean
  readonly closed: boolean
  readonly hidden: boolean
}

export const DEFAULT_RESOLUTION: Resolution = {
  ignoreUnavailable: false,
  allowNoIndices: true,
  open: true,
  closed: false,
  hidden: false,
}

interface Named {
  readonly name: string
  readonly hidden: boolean
}

/** Applies the words of `expand_wildcards`. */
export function withWildcardStates(base: Resolution, states: readonly string[]): Resolution {
  const expanded = { ...base, open: false, closed: false, hidden: false }
  for (const state of states) {
    if (state === 'open' || state === 'closed' || state === 'hidden') expanded[state] = true
    else if (state === 'all' || state === 'none') expanded.open = expanded.closed = expanded.hidden = state === 'all'
    else throw illegalArgument(`No valid expand wildcard value [${state}]: use open, closed, hidden, none or all`)
  }
  return expanded
}

export function indexNotFound(name: string): EngineError {
  return new EngineError('index_not_found_exception', `no such index [${name}]`, {
    status: 404,
    details: { 'resource.type': 'index_or_alias', 'resource.id': name, index_uuid: '_na_', index: name },
  })
}

/** Resolves names, wildcards and `-exclusions`, in order of name. An empty list stands for all. */
export function resolveNames<Item extends Named>(
  byName: ReadonlyMap<string, Item>,
  expressions: readonly string[],
  resolution: Resolution,
): Item[] {
  const isAll = expressions.length === 0 || (expressions.length === 1 && expressions[0] === '_all')
  const found = new Set<Item>()
  for (const expression of isAll ? ['*'] : expressions) {
    if (expression === '-') throw invalidIndexName('', 'exclusion cannot be empty')
    if (expression.startsWith('-')) {
      for (const item of found) if (matchesGlob(expression.slice(1), item.name)) found.delete(item)
    } else {
      for (const item of resolveOne(byName, expression, resolution)) found.add(item)
    }
  }
  if (found.size === 0 && !resolution.allowNoIndices) throw indexNotFound(isAll ? '_all' : expressions.join(','))
  return [...found].sort((left, right) => (left.name < right.name ? -1 : 1))
}

function resolveOne<Item extends Named>(
  byName: ReadonlyMap<string, Item>,
  expression: string,
  resolution: Resolution,
): Item[] {
  const exact = byName.get(expression)
  if (exact) return [exact]
  checkExpression(expression)
  const expands = expression.includes('*') && (resolution.open || resolution.closed)
  if (!expands) {
    if (resolution.ignoreUnavailable || expression === '*') return []
    throw indexNotFound(expression)
  }
  // A pattern that starts with a dot asks for hidden indices in so many words.
  const showsHidden = resolution.hidden || expression.startsWith('.')
  const matches = [...byName.values()].filter(
    (item) => resolution.open && (showsHidden || !item.hidden) && matchesGlob(expression, item.name),
  )
  if (matches.length === 0 && !resolution.allowNoIndices) throw indexNotFound(expression)
  return matches
}

function checkExpression(expression: string): void {
  if (expression === '') throw invalidIndexName('', 'expression cannot be empty')
  if (expression.startsWith('_')) throw invalidIndexName(expression, "must not start with '_'.")
  refuseDateMath(expression)
  if (expression.includes(':')) throw unsupported(`The remote cluster or selector in [${expression}]`)
}
