/** Both ends are text as it was typed, so that a 64-bit integer stays exact. An empty end is open. */
export interface Bounds {
  readonly from: string
  readonly to: string
  readonly excludesTo: boolean
}

/** All that the address bar holds. A field goes by its name in the documents. */
export interface PageState {
  readonly view: 'search' | 'indices' | 'console'
  /** Empty for the one that the page opens on. */
  readonly index: string
  readonly text: string
  readonly values: ReadonlyMap<string, readonly string[]>
  readonly ranges: ReadonlyMap<string, Bounds>
  /** Facets beyond those that the page chose. */
  readonly added: readonly string[]
  /** Facets that list all their values. */
  readonly expanded: readonly string[]
  /** `price:asc`, or empty for the best match first. */
  readonly sort: string
  readonly page: number
  readonly document: { readonly id: string; readonly index: string } | undefined
  /** The language in which the request is on show. */
  readonly code: 'typescript' | 'curl' | undefined
  readonly consoleText: string | undefined
}

export const NO_FILTERS = { values: new Map(), ranges: new Map(), page: 1 } satisfies Partial<PageState>

export function stateOf({ search, hash }: Pick<URL, 'search' | 'hash'>): PageState {
  const query = new URLSearchParams(search)
  const values = new Map<string, string[]>()
  const ranges = new Map<string, Bounds>()
  for (const [key, value] of query) {
    if (key.startsWith('is.')) values.set(key.slice('is.'.length), [...new Set(query.getAll(key))])
    const [, from, excludes, to] = /^(.*?)\.\.(<?)(.*)$/.exec(value) ?? []
    if (key.startsWith('range.') && (from || to)) {
      ranges.set(key.slice('range.'.length), { from, to, excludesTo: excludes !== '' })
    }
  }
  const id = query.get('doc')
  const page = Number(query.get('page'))
  return {
    view: (['indices', 'console'] as const).find((view) => view === query.get('view')) ?? 'search',
    index: query.get('index') ?? '',
    text: query.get('q') ?? '',
    values,
    ranges,
    added: query.getAll('facet'),
    expanded: query.getAll('all'),
    sort: query.get('sort') ?? '',
    page: Number.isSafeInteger(page) && page > 1 ? page : 1,
    document: id === null ? undefined : { id, index: query.get('in') ?? '' },
    code: (['typescript', 'curl'] as const).find((code) => code === query.get('code')),
    consoleText: new URLSearchParams(hash.slice(1)).get('request') ?? undefined,
  }
}

export const BLANK = stateOf({ search: '', hash: '' })

/** The query string and the fragment. The console's text is in the fragment, as it can outgrow what a server takes. */
export function addressOf(state: PageState): string {
  const query = new URLSearchParams()
  const addUnlessEmpty = (key: string, value: string | undefined): void => {
    if (value) query.append(key, value)
  }
  addUnlessEmpty('view', state.view === 'search' ? '' : state.view)
  addUnlessEmpty('index', state.index)
  addUnlessEmpty('q', state.text)
  for (const [name, values] of state.values) for (const value of values) query.append(`is.${name}`, value)
  for (const [name, { from, to, excludesTo }] of state.ranges) {
    query.append(`range.${name}`, `${from}..${excludesTo ? '<' : ''}${to}`)
  }
  for (const name of state.added) query.append('facet', name)
  for (const name of state.expanded) query.append('all', name)
  addUnlessEmpty('sort', state.sort)
  addUnlessEmpty('page', state.page > 1 ? String(state.page) : '')
  addUnlessEmpty('doc', state.document?.id)
  addUnlessEmpty('in', state.document?.index)
  addUnlessEmpty('code', state.code)
  const request = state.view === 'console' ? state.consoleText : undefined
  return `?${query}${request === undefined ? '' : `#${new URLSearchParams({ request })}`}`
}

export function filterCount({ values, ranges }: PageState): number {
  return [...values.values()].flat().length + ranges.size
}

export function togglingValue(state: PageState, name: string, value: string): Partial<PageState> {
  const chosen = toggled(state.values.get(name) ?? [], value)
  return { values: replaced(state.values, name, chosen.length > 0 ? chosen : undefined), page: 1 }
}

export function settingRange(state: PageState, name: string, bounds?: Bounds): Partial<PageState> {
  return { ranges: replaced(state.ranges, name, bounds?.from || bounds?.to ? bounds : undefined), page: 1 }
}

export function removingFacet(state: PageState, name: string): Partial<PageState> {
  const added = state.added.filter((other) => other !== name)
  return { ...settingRange(state, name), values: replaced(state.values, name, undefined), added }
}

export function toggled(items: readonly string[], item: string): string[] {
  return items.includes(item) ? items.filter((other) => other !== item) : [...items, item]
}

function replaced<Value>(map: ReadonlyMap<string, Value>, key: string, value: Value | undefined): Map<string, Value> {
  const copy = new Map(map)
  if (value === undefined) copy.delete(key)
  else copy.set(key, value)
  return copy
}
