import type { Clauses, Rarities, TextMatch, Wrapper } from '../weight/outline.js'
import type { Weight } from '../weight/weight.js'

/** Text that a query looks for, with the boost that it was written with. */
export type Sought = TextMatch & {
  /** Lucene's search for phrases does not look into function scores and blended words. */
  readonly isEnclosed: boolean
}

/** A query whose words are picked again for each hit, from an index in which the hit's text stands alone. */
export interface Deferred {
  readonly kind: 'deferred'
  readonly fields: readonly string[]
  resolve(rarities: Rarities): Clause
}

/** A query's outline, read once for all the hits. It is some text, a group of clauses, or neither. */
export interface Clause {
  readonly weight: Weight
  readonly text?: Sought | Deferred
  readonly group?: Group
  /** The text in it and in its clauses, but for those that must not match. */
  readonly sought: readonly (Sought | Deferred)[]
  /** The fields whose words decide whether it matches. */
  readonly fields: ReadonlySet<string>
  /** Whether it has a nested or knn query, which cannot be run on one document alone. */
  readonly needsIndex: boolean
  /** Whether a wrapper keeps its clauses out of the group around it. */
  readonly isSealed?: boolean
}

export interface Group {
  readonly required: readonly Clause[]
  readonly optional: readonly Clause[]
  readonly minMatches: number
  readonly excluded: readonly Clause[]
  /** Lucene joins the clauses of a sum that are the same. */
  readonly joinsRepeats: boolean
}

/** What the enclosing queries mean for a clause. */
interface Scope {
  readonly boost: number
  readonly isScored: boolean
  readonly isEnclosed: boolean
}

const NO_FIELDS: ReadonlySet<string> = new Set()

export function readClause(weight: Weight, scope: Scope = { boost: 1, isScored: true, isEnclosed: false }): Clause {
  const outline = weight.outline?.()
  if (!outline || outline.kind === 'knn')
    return { weight, sought: [], fields: NO_FIELDS, needsIndex: outline !== undefined }
  if (outline.kind === 'clauses') return readGroup(weight, outline, scope)
  if ('inner' in outline) return readWrapper(weight, outline, scope)
  if (outline.kind === 'derived') {
    const { fields, derive } = outline
    const text: Deferred = { kind: 'deferred', fields, resolve: (rarities) => readClause(derive(rarities), scope) }
    return { weight, text, sought: [text], fields: new Set(fields), needsIndex: false }
  }
  const text = { ...outline, boost: outline.boost || scope.boost, isEnclosed: scope.isEnclosed }
  return { weight, text, sought: [text], fields: new Set([text.field]), needsIndex: false }
}

function readGroup(weight: Weight, outline: Clauses, scope: Scope): Clause {
  const read = (weights: readonly Weight[] = []) => weights.map((each) => readClause(each, scope))
  const [required, optional] = [read(outline.required), read(outline.optional)]
  const excluded = (outline.excluded ?? []).map((each) => readClause(each, { ...scope, isScored: false }))
  const { minMatches = 0 } = outline
  if (required.length === 1 && optional.length + excluded.length === 0) return required[0]
  const all = [...required, ...optional, ...excluded]
  return {
    weight,
    // Lucene drops the clauses that could only add to a score that nobody reads.
    group: {
      required,
      optional: minMatches > 0 || scope.isScored ? optional : [],
      minMatches,
      excluded,
      joinsRepeats: minMatches <= 1 && !outline.takesBest,
    },
    sought: [...required, ...optional].flatMap(({ sought }) => sought),
    fields: new Set(all.flatMap(({ fields }) => [...fields])),
    needsIndex: all.some(({ needsIndex }) => needsIndex),
  }
}

function readWrapper(weight: Weight, { kind, inner, boost = 1 }: Wrapper, scope: Scope): Clause {
  const clause = readClause(inner, {
    boost: scope.boost * boost,
    isScored: kind === 'boost' ? scope.isScored && boost > 0 : kind !== 'filter',
    isEnclosed: scope.isEnclosed || kind === 'function' || kind === 'threshold' || kind === 'blended',
  })
  // A threshold tells only that a document passed it, and not by which words.
  if (kind === 'threshold') return { weight, sought: clause.sought, fields: NO_FIELDS, needsIndex: clause.needsIndex }
  return {
    ...clause,
    needsIndex: clause.needsIndex || kind === 'nested',
    isSealed: clause.isSealed || clause.group !== undefined || !['boost', 'filter'].includes(kind),
  }
}

export function isSought(text: Sought | Deferred): text is Sought {
  return text.kind !== 'deferred'
}
