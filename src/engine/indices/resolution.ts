import { EngineError, illegalArgument, unsupported } from '../errors.js'
import { matchesGlob } from '../mapping/glob.js'
import type { Index } from './index.js'
import { invalidIndexName, refuseDateMath } from './index-name.js'

/** How a list of names and wildcards becomes a list of indices. */
export interface Resolution {
  /** Whether a name that no index has, or a closed index where none is allowed, is passed over. */
  readonly ignoreUnavailable: boolean
  /** Whether a wildcard, or the whole list, may come to nothing. */
  readonly allowNoIndices: boolean
  /** The states of the indices that a wildcard matches. */
  readonly open: boolean
  readonly closed: boolean
  readonly hidden: boolean
  /** What the route can work on. These two are not the request's to choose. */
  readonly allowClosed: boolean
  readonly allowAliases: boolean
}

export const DEFAULT_RESOLUTION: Resolution = {
  ignoreUnavailable: false,
  allowNoIndices: true,
  open: true,
  closed: false,
  hidden: false,
  allowClosed: false,
  allowAliases: true,
}

export interface Names {
  readonly indices: ReadonlyMap<string, Index>
  readonly aliases: ReadonlyMap<string, readonly Index[]>
}

/** An index, and one name by which a request reached it: its own, or an alias. */
export interface Reached {
  readonly index: Index
  readonly via: string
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

export function indexNotFound(name: string, why = ''): EngineError {
  return new EngineError('index_not_found_exception', `no such index [${name}]${why}`, {
    status: 404,
    details: { 'resource.type': 'index_or_alias', 'resource.id': name, index_uuid: '_na_', index: name },
  })
}

/** Resolves names, wildcards and `-exclusions`, in order of the indices' names. An empty list stands for all. */
export function resolveNames(names: Names, expressions: readonly string[], resolution: Resolution): Reached[] {
  const isAll = expressions.length === 0 || (expressions.length === 1 && expressions[0] === '_all')
  let found: Reached[] = []
  for (const expression of isAll ? ['*'] : expressions) {
    if (expression === '-') throw invalidIndexName('', 'exclusion cannot be empty')
    if (expression.startsWith('-'))
      found = found.filter((reached) => !isExcluded(reached, expression.slice(1), expressions))
    else found = found.concat(resolveOne(names, expression, resolution))
  }
  const closed = resolution.allowClosed ? undefined : found.find(({ index }) => index.closed)
  if (closed && !resolution.ignoreUnavailable) throw closed.index.closedError()
  if (closed) found = found.filter(({ index }) => !index.closed)
  if (found.length === 0 && !resolution.allowNoIndices) throw indexNotFound(isAll ? '_all' : expressions.join(','))
  return found.sort((left, right) => (left.index.name < right.index.name ? -1 : 1))
}

/** An index that a wildcard reached through an alias can be excluded by its own name too. */
function isExcluded({ index, via }: Reached, pattern: string, expressions: readonly string[]): boolean {
  return matchesGlob(pattern, via) || (!expressions.includes(via) && matchesGlob(pattern, index.name))
}

function resolveOne(names: Names, via: string, resolution: Resolution): Reached[] {
  const exact = names.indices.get(via)
  if (exact) return [{ index: exact, via }]
  const members = names.aliases.get(via)
  if (members && resolution.allowAliases) return members.map((index) => ({ index, via }))
  checkExpression(via)
  if (via.includes('*') && (resolution.open || resolution.closed)) return expand(names, via, resolution)
  if (resolution.ignoreUnavailable || via === '*') return []
  if (!members) throw indexNotFound(via)
  throw illegalArgument(
    `The provided expression [${via}] matches an alias, specify the corresponding concrete indices instead.`,
  )
}

function expand(names: Names, pattern: string, resolution: Resolution): Reached[] {
  // A pattern that starts with a dot asks for hidden indices in so many words.
  const showsHidden = resolution.hidden || pattern.startsWith('.')
  const isHidden = ({ index, via }: Reached): boolean =>
    via === index.name ? index.hidden : index.aliasTable.get(via)?.is_hidden === true
  const matches = [...names.indices.values()]
    .filter((index) => (index.closed ? resolution.closed : resolution.open))
    .flatMap((index) => [index.name, ...(resolution.allowAliases ? index.aliases : [])].map((via) => ({ index, via })))
    .filter((reached) => matchesGlob(pattern, reached.via) && (showsHidden || !isHidden(reached)))
  if (matches.length === 0 && !resolution.allowNoIndices) throw indexNotFound(pattern)
  return matches
}

function checkExpression(expression: string): void {
  if (expression === '') throw invalidIndexName(expression, 'expression cannot be empty')
  if (expression.startsWith('_')) throw invalidIndexName(expression, "must not start with '_'.")
  refuseDateMath(expression)
  if (expression.includes(':')) throw unsupported(`Naming a remote cluster or a selector, as [${expression}] does,`)
}
