import { Bitset } from '../../bytes/bitset.js'
import { EngineError, illegalArgument } from '../../errors.js'
import type { Scalar } from '../../json/value.js'
import type { Field, KeywordField, TextField, VectorField } from '../../mapping/field.js'
import { matchesGlob } from '../../mapping/glob.js'
import { networkTerms } from '../../mapping/ip-address.js'
import { MAX_INDEXED_PREFIX } from '../../mapping/types/search-as-you-type.js'
import { IdKey } from '../../segment/document-table.js'
import type { TermsSchema } from '../../segment/field-schema.js'
import type { SearchContext } from '../context.js'
import type { CaseFolding } from '../pattern/letter-case.js'
import { BitsetScorer } from '../scorer/constant.js'
import { allDocs } from '../weight/compound.js'
import { IndexedTerm } from '../weight/indexed-term.js'
import { multiTermWeight, type Rewrite } from '../weight/multi-term.js'
import { numericRange } from '../weight/numeric.js'
import { TermWeight } from '../weight/term.js'
import { listedTerms, type TermSet, termsBetween } from '../weight/term-set.js'
import { NO_MATCHES, plainWeight, type Weight } from '../weight/weight.js'
import { scalarText } from './query.js'

// What it means to look for a value in each kind of field. The term-level and the full-text queries share it.

export type StringField = TextField | KeywordField

/** `undefined` if the name is not mapped. */
export function searchableField(context: SearchContext, name: string): Exclude<Field, VectorField> | undefined {
  const field = context.field(name)
  if (field?.kind === 'vector')
    throw illegalArgument(`Field [${name}] of type [${field.type}] is searched with [knn] only`)

  if (field?.type === 'binary') throw illegalArgument('Binary fields do not support searching')
  if (!field || field.indexed || field.docValues) return field
  throw illegalArgument(
    `Cannot search on field [${name}] since it is not indexed${field.kind === 'text' ? '' : ' nor has doc values'}.`,
  )
}

export function isStringField(field: Field): field is StringField {
  return field.kind === 'text' || field.kind === 'keyword'
}

/** The term that a value is stored as, with no analysis. */
export function termText(field: Field, value: Scalar): string {
  if (field.kind === 'boolean') return field.term(value) ? 'T' : 'F'
  if (field.kind === 'bytes') return field.toTerm(scalarText(value))
  return field.kind === 'keyword' ? field.searchAnalyzer.normalize(scalarText(value)) : scalarText(value)
}

/** For `term` and `prefix`. Elasticsearch ignores the case of ASCII letters in an index, and of all in doc values. */
export function caseFoldingOf(field: Field | undefined): CaseFolding {
  return field?.indexed === false ? 'unicode' : 'ascii'
}

/** The documents in which the field has exactly this value. */
export function valueWeight(context: SearchContext, name: string, value: Scalar, boost: number): Weight {
  if (name === '_id') return idsWeight([scalarText(value)], boost)
  if (name === '_index') return indexWeight(context, (index) => matchesGlob(scalarText(value), index), boost)
  const field = searchableField(context, name)
  if (!field) return NO_MATCHES
  if (field.kind === 'point')
    throw illegalArgument(
      `Geometry fields do not support exact searching, use dedicated geometry queries instead: [${name}]`,
    )
  if (field.kind === 'number') {
    const exact = field.term(value)
    return exact === undefined ? NO_MATCHES : numericRange(field.name, { min: exact, max: exact }, boost)
  }
  if (field.kind === 'date') {
    const range = field.range({ lower: value, upper: value, includeLower: true, includeUpper: true }, context)
    return numericRange(field.nanosColumn ?? field.name, range, boost)
  }
  if (field.kind === 'bytes') {
    const network = termsBetween({ ...networkTerms(scalarText(value)), includeLower: true, includeUpper: true })
    return plainWeight(multiTermWeight(context.snapshot, field.schema, network, boost).scorer)
  }
  return termWeight(context, field, termText(field, value), boost)
}

/** A field that has only doc values has no statistics in Elasticsearch, so its terms score a constant. */
export function termWeight(
  context: SearchContext,
  field: Field & { schema: TermsSchema },
  term: string,
  boost: number,
): Weight {
  const { snapshot } = context
  if (!field.indexed) return plainWeight(multiTermWeight(snapshot, field.schema, listedTerms([term]), boost).scorer)
  return new TermWeight(snapshot, field.schema, IndexedTerm.lookUp(snapshot, field.name, term), boost)
}

/** For a field that has each prefix as a term of a subfield. `undefined` for any other, and for too long a prefix. */
export function indexedPrefixWeight(
  context: SearchContext,
  field: Field | undefined,
  prefix: string,
  boost: number,
): Weight | undefined {
  if (field?.kind !== 'text' || !field.prefixes || prefix === '' || prefix.length > MAX_INDEXED_PREFIX) return undefined
  return multiTermWeight(context.snapshot, field.prefixes.schema, listedTerms([prefix]), boost)
}

export function idsWeight(ids: readonly string[], score: number): Weight {
  if (ids.includes('')) throw illegalArgument("Ids can't be empty")
  if (ids.length === 0) return NO_MATCHES
  const key = new IdKey()
  return plainWeight(({ segment }) => {
    let matches: Bitset | undefined
    for (const id of ids) {
      const doc = segment.find(key.set(id))
      if (doc < 0) continue
      matches ??= Bitset.withCapacity(segment.docCount)
      matches.add(doc)
    }
    return matches && new BitsetScorer(matches, score)
  })
}

/** All documents or none, by the name of the index or of any of its aliases. */
function indexWeight(context: SearchContext, accepts: (name: string) => boolean, score: number): Weight {
  const { name, aliases = [] } = context.target
  return [name, ...aliases].some((each) => accepts(each)) ? allDocs(score) : NO_MATCHES
}

export interface PatternSearch {
  /** The query's name, for errors. */
  readonly type: 'prefix' | 'wildcard' | 'regexp' | 'fuzzy'
  readonly field: string
  readonly rewrite: Rewrite | undefined
  /** The field is `undefined` for `_index`. */
  terms(field: StringField | undefined): TermSet
}

/** The documents that have a term of some pattern. */
export function patternWeight(context: SearchContext, search: PatternSearch, boost: number): Weight {
  const { type, field: name } = search
  if (name === '_index' && (type === 'prefix' || type === 'wildcard')) {
    return indexWeight(context, search.terms(undefined).accepts, boost)
  }
  const isMeta = name === '_id' || name === '_index'
  const field = searchableField(context, name)
  if (field?.kind === 'keyword' && field.isKeyed && type !== 'prefix')
    throw illegalArgument(`[${type}] queries are not currently supported on keyed [flattened] fields.`)
  if (field && isStringField(field)) {
    return multiTermWeight(
      context.snapshot,
      field.schema,
      search.terms(field),
      boost,
      field.indexed ? search.rewrite : undefined,
    )
  }
  if (!field && !isMeta) return NO_MATCHES
  const reason = `Can only use ${type} queries on keyword and text fields - not on [${name}] which is of type [${field?.type ?? name}]`
  throw type === 'fuzzy' ? illegalArgument(reason) : context.error(reason)
}

/** With `lenient`, a value that does not suit the field matches nothing, in place of failing the search. */
export function leniently<Result>(lenient: boolean, weigh: () => Result): Result | Weight {
  try {
    return weigh()
  } catch (error) {
    if (lenient && error instanceof EngineError && error.status === 400) return NO_MATCHES
    throw error
  }
}
