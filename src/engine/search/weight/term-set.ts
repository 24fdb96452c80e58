import { compareUtf8 } from '../../bytes/utf8.js'
import type { RangeBounds } from '../../mapping/field.js'
import { acceptsTerm, type TermAutomaton, type TermDictionary } from '../../segment/term-dictionary.js'

/** A rule that picks terms out of a dictionary. */
export interface TermSet {
  /** Visits its terms in order. `closeness` is 1, except for a fuzzy term's distant neighbours. */
  select(dictionary: TermDictionary, visit: (ordinal: number, closeness: number) => void): void
  accepts(term: string): boolean
  closeness?(term: string): number
}

export function listedTerms(terms: readonly string[]): TermSet {
  const listed = new Set(terms)
  const sorted = [...listed].sort(compareUtf8).map((term) => Buffer.from(term))
  return {
    select(dictionary, visit) {
      for (const term of sorted) {
        const ordinal = dictionary.find(term)
        if (ordinal >= 0) visit(ordinal, 1)
      }
    },
    accepts: (term) => listed.has(term),
  }
}

export function prefixedTerms(prefix: string): TermSet {
  const bytes = Buffer.from(prefix)
  return {
    select(dictionary, visit) {
      const [from, to] = dictionary.prefixRange(bytes)
      for (let ordinal = from; ordinal < to; ordinal++) visit(ordinal, 1)
    },
    accepts: (term) => term.startsWith(prefix),
  }
}

export function termsBetween(bounds: RangeBounds & { readonly lower?: string; readonly upper?: string }): TermSet {
  // The first string after any other is that one with a NUL added, so the range can always be half open.
  const first = bounds.lower === undefined ? '' : bounds.lower + (bounds.includeLower ? '' : '\0')
  const beyond = bounds.upper === undefined ? undefined : bounds.upper + (bounds.includeUpper ? '\0' : '')
  return {
    select(dictionary, visit) {
      const to = beyond === undefined ? dictionary.size : dictionary.ceiling(Buffer.from(beyond))
      for (let ordinal = dictionary.ceiling(Buffer.from(first)); ordinal < to; ordinal++) visit(ordinal, 1)
    },
    accepts: (term) => compareUtf8(term, first) >= 0 && (beyond === undefined || compareUtf8(term, beyond) < 0),
  }
}

export function acceptedTerms(automaton: TermAutomaton): TermSet {
  return {
    select: (dictionary, visit) => dictionary.intersect(automaton, (ordinal) => visit(ordinal, 1)),
    accepts: (term) => acceptsTerm(automaton, term),
  }
}
