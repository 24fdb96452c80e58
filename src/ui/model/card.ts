import { excerpt, type Piece, plainText } from './excerpt.js'
import { isCoordinate, isIdentifier, isNumeric } from './fields.js'
import type { Profile } from './profile.js'
import { formatValue, valuesOf } from './values.js'

export interface Hit {
  readonly _id: string
  readonly _index: string
  readonly _source?: unknown
  readonly highlight?: Readonly<Record<string, readonly string[]>>
  readonly inner_hits?: Readonly<Record<string, { readonly hits: { readonly hits: readonly Hit[] } }>>
}

export interface Detail {
  readonly name: string
  readonly pieces: readonly Piece[]
}

/** A hit as the list shows it. */
export interface Card {
  readonly id: string
  readonly index: string
  readonly title: readonly Piece[]
  readonly summary: readonly Piece[]
  /** The number that stands beside the title, such as a price. */
  readonly figure: Detail | undefined
  readonly details: readonly Detail[]
}

const LENGTHS = { title: 160, summary: 280, detail: 90 }
const MOST_DETAILS = 5
const MOST_VALUES = 5
const PRICE = /price|cost|amount/i

/** `searched` gives the name of each searched field by its path. The field that is sorted by is always shown. */
export function cardOf(profile: Profile, hit: Hit, searched: ReadonlyMap<string, string>, sorted: string): Card {
  const values = valuesOf(hit._source)
  const fragments = fragmentsOf(hit, searched)
  const show = (name: string | undefined, length: number): Piece[] => {
    if (name === undefined) return []
    const field = profile.fields.find(({ path }) => path === name)
    const found = fragments.get(name) ?? []
    // A field that is filled by `copy_to`, or left out of the source, has only its fragments to show.
    const texts = values.get(name)?.map((value) => formatValue(value, field, profile.numberStyles.get(name)))
    return listed(texts ?? found.map(plainText), found, length)
  }
  const figure = [sorted, ...profile.facets.filter((name) => PRICE.test(name)), ...profile.facets].find((name) => {
    const field = profile.columns.get(name)
    return field && isNumeric(field) && values.get(name)?.length === 1
  })
  const ownLines = [profile.title, profile.summary, figure]
  const details = detailNames([...values.keys()], [...fragments.keys()], sorted, profile.facets, ownLines)
  const title = show(profile.title, LENGTHS.title)
  return {
    id: hit._id,
    index: hit._index,
    title: title.some(({ text }) => text.trim() !== '') ? title : excerpt(hit._id, [], LENGTHS.title),
    summary: show(profile.summary, LENGTHS.summary),
    figure: figure === undefined ? undefined : { name: figure, pieces: show(figure, LENGTHS.detail) },
    details: details.map((name) => ({ name, pieces: show(name, LENGTHS.detail) })),
  }
}

/** Those that explain the order and the match are chosen first, and ids and coordinates only for want of others. */
function detailNames(
  present: readonly string[],
  matched: readonly string[],
  sorted: string,
  facets: readonly string[],
  taken: readonly (string | undefined)[],
): string[] {
  const readable = present.filter((name) => !isCoordinate(name) && !isIdentifier(name))
  const wanted = [sorted, ...matched, ...facets, ...readable].filter((name) => present.includes(name))
  // A match outside the source is shown only if it is the sole reason for the hit.
  const unexplained = matched.some((name) => present.includes(name)) ? [] : matched
  const chosen = [...new Set([...unexplained, ...wanted])].filter((name) => !taken.includes(name))
  const fallback = chosen.length > 0 ? chosen : present.filter((name) => !taken.includes(name))
  return fallback.slice(0, MOST_DETAILS).sort((one, other) => present.indexOf(one) - present.indexOf(other))
}

/** By field name, with those of nested objects. */
function fragmentsOf(hit: Hit, searched: ReadonlyMap<string, string>): Map<string, string[]> {
  const innerHits = Object.values(hit.inner_hits ?? {}).flatMap(({ hits }) => hits.hits)
  const byName = new Map<string, string[]>()
  for (const [path, fragments] of [hit, ...innerHits].flatMap(({ highlight }) => Object.entries(highlight ?? {}))) {
    const name = searched.get(path)
    if (name !== undefined) byName.set(name, [...(byName.get(name) ?? []), ...fragments])
  }
  return byName
}

/** A field's values on one line. If there are too many, those that match are the ones kept. */
function listed(texts: readonly string[], fragments: readonly string[], length: number): Piece[] {
  const distinct = [...new Set(texts)]
  const plain = fragments.map(plainText)
  const matching = distinct.filter((text) => plain.some((fragment) => text.includes(fragment)))
  const kept =
    distinct.length <= MOST_VALUES ? distinct : [...new Set([...matching, ...distinct])].slice(0, MOST_VALUES)
  const pieces = kept.flatMap((text, place) => [
    ...(place > 0 ? [{ text: ', ', isMatch: false }] : []),
    ...excerpt(text, fragments, length),
  ])
  const left = distinct.length - kept.length
  return left > 0 ? [...pieces, { text: ` and ${left} more`, isMatch: false }] : pieces
}
