import type { Token } from '../../analysis/analyzer.js'
import type { Rarities } from '../weight/outline.js'
import { type Clause, type Group, isSought, type Sought } from './clause.js'
import { expandPattern, expandPhrase } from './expansions.js'
import type { HighlightedHit, Target } from './highlighter.js'
import { type Mark, markTokens, mentions } from './marks.js'
import { readsOffsets } from './offsets.js'
import { phraseOccurrences } from './phrases.js'

/** Runs the query on one hit, and marks what made it match. A phrase is one span. */
export function markQuery(tokens: readonly Token[], target: Target, hit: HighlightedHit): Mark[] {
  const { query, field, offsets } = target
  const sought = target.sought.filter(isSought)
  // Elasticsearch indexes the text anew with only the words that are sought, so a word that must not match is missed.
  const seesAll = sought.length < target.sought.length || readsOffsets(offsets, sought)
  const seen = seesAll ? tokens : tokens.filter(({ term }) => sought.some((text) => mentions(text, term)))
  if (seen.length === 0) return []
  return new Rerun(seen, field, hit).marksOf(query, target.isKnownToMatch) ?? []
}

class Rerun {
  constructor(
    private readonly tokens: readonly Token[],
    private readonly field: string,
    private readonly hit: HighlightedHit,
  ) {}

  /** `undefined` if the clause does not match. One that `isKnown` to have matched in the search is not probed again. */
  marksOf(clause: Clause, isKnown: boolean): Mark[] | undefined {
    const { text, group, fields, weight } = clause
    if (!fields.has(this.field)) return isKnown || this.hit.matches(weight) ? [] : undefined
    if (group) return this.marksOfGroup(group, isKnown)
    if (text?.kind === 'deferred') return this.marksOf(text.resolve(this.rarities()), false)
    const marks = text ? markText(this.tokens, text) : []
    return marks.length > 0 ? marks : undefined
  }

  private rarities(): Rarities {
    const { rarities } = this.hit
    const words = new Set(this.tokens.map(({ term }) => term))
    return {
      docCount: rarities.docCount,
      docFreq: (field, term) => (field === this.field ? Number(words.has(term)) : rarities.docFreq(field, term)),
    }
  }

  private marksOfGroup(group: Group, isKnown: boolean): Mark[] | undefined {
    const { required, optional, minMatches, excluded, joinsRepeats } = group
    const isHere = ({ fields }: Clause) => fields.has(this.field)
    if (excluded.some((clause) => (isHere(clause) || !isKnown) && this.marksOf(clause, false))) return undefined
    const needed = required.map((clause) => this.marksOf(clause, isKnown))
    if (needed.includes(undefined)) return undefined
    const extra = optional.map((clause) => (isHere(clause) ? this.marksOf(clause, false) : undefined))
    let missing = minMatches - extra.filter((marks) => marks !== undefined).length
    for (const clause of optional) if (missing > 0 && !isHere(clause) && this.marksOf(clause, false)) missing--
    if (missing > 0) return undefined
    return [
      ...withoutRepeats(needed, (place) => spreadsOut(required[place], 'required')),
      ...withoutRepeats(extra, (place) => joinsRepeats && spreadsOut(optional[place], 'optional')),
    ]
  }
}

/** Whether Lucene makes a clause's own clauses those of the group around it. */
function spreadsOut({ group, isSealed }: Clause, among: 'required' | 'optional'): boolean {
  if (isSealed || !group) return !isSealed
  if (among === 'required') return group.optional.length === 0
  return group.joinsRepeats && group.required.length + group.excluded.length === 0
}

/** All the clauses' marks, of which those that can be joined count once. */
function withoutRepeats(lists: readonly (Mark[] | undefined)[], canJoin: (place: number) => boolean): Mark[] {
  const sources = new Set<Mark['source']>()
  return lists.flatMap((marks = [], place) => {
    if (!canJoin(place)) return marks
    const fresh = marks.filter(({ source }) => !sources.has(source))
    for (const { source } of fresh) sources.add(source)
    return fresh
  })
}

function markText(tokens: readonly Token[], text: Sought): Mark[] {
  if (text.kind === 'term') return markTokens(tokens, (term) => term === text.term)
  if (text.kind === 'terms' && text.maxExpansions === undefined) return markTokens(tokens, text.accepts, text)
  const slots =
    text.kind === 'phrase' ? expandPhrase(tokens, text) : [{ offset: 0, terms: expandPattern(tokens, text) }]
  if (text.kind === 'terms' || slots.length === 1) return markTokens(tokens, (term) => slots[0].terms.includes(term))
  const source = slots.flatMap(({ terms }) => terms).join(' ')
  return phraseOccurrences(tokens, slots, text.slop).map((range) => ({
    ...range,
    source,
    isToken: false,
    frequency: 1,
  }))
}
