import type { Token } from '../../analysis/analyzer.js'
import { illegalArgument } from '../../errors.js'
import type { PhraseSlot } from '../scorer/phrase-matcher.js'
import { type Deferred, isSought, type Sought } from './clause.js'
import { expandPattern, expandPhrase } from './expansions.js'
import type { FieldHighlighter, HighlightedField } from './highlighter.js'
import { markUp } from './markup.js'
import type { HighlightOptions } from './options.js'
import type { Range } from './passage-breaker.js'
import { nearOccurrences } from './phrases.js'
import { groupTokens, type TokenGroup } from './token-groups.js'

interface Fragment {
  readonly text: string
  readonly score: number
  readonly number: number
}

/** What a query found in one value. */
interface Findings {
  readonly marked: ReadonlySet<Token>
  readonly boosts: ReadonlyMap<string, number>
  /** For each word of a phrase, the positions from the first to the last word of each occurrence. */
  readonly spans: ReadonlyMap<string, readonly Range[]>
}

/** The `plain` highlighter: it cuts each value into fragments of about one size, and scores them by their words' boosts. */
export function plainHighlighter(field: HighlightedField): FieldHighlighter {
  const { options } = field
  if (options.fragmentCount > 0 && options.fragmenter !== 'span' && options.fragmenter !== 'simple') {
    throw illegalArgument(`unknown fragmenter option [${options.fragmenter}] for the field [${field.name}]`)
  }
  return (values, [{ analyzer, sought }]) => {
    const fragments: Fragment[] = []
    let firstNumber = 0
    for (const text of values) {
      const lastOffset = field.lastOffset(text.length)
      const tokens = analyzer.analyze(text).tokens.filter((token) => token.start <= lastOffset)
      const resolved = sought.flatMap((each) => (isSought(each) ? each : resolve(each, tokens, field)))
      const all = cutFragments(text, tokens, find(tokens, resolved), options, firstNumber)
      const best = all.sort((left, right) => right.score - left.score).slice(0, options.fragmentCount || 1)
      fragments.push(...best.filter((fragment) => fragment.score > 0))
      firstNumber += best.length
    }
    if (fragments.length === 0) return opening(values[0], analyzer.analyze(values[0]).tokens, options.noMatchSize)
    fragments.sort((left, right) => (options.byScore ? right.score - left.score : left.number - right.number))
    return fragments.slice(0, options.fragmentCount || undefined).map((fragment) => fragment.text)
  }
}

/** The text stands for every field of an index of one document. */
function resolve(deferred: Deferred, tokens: readonly Token[], { name, options }: HighlightedField): Sought[] {
  const words = new Set(tokens.map(({ term }) => term))
  const { sought } = deferred.resolve({ docCount: 1, docFreq: (_field, term) => Number(words.has(term)) })
  return sought.filter(isSought).filter(({ field }) => field === name || !options.requireFieldMatch)
}

/** Of the boosts that a word has on its own, the last counts. That of a phrase counts only if there is none. */
function find(tokens: readonly Token[], sought: readonly Sought[]): Findings {
  const spans = new Map<string, Range[]>()
  const boosts = new Map<string, number>()
  const anywhere = new Set<string>()
  for (const text of sought) {
    const slots = text.kind === 'phrase' ? expandPhrase(tokens, text) : []
    if (text.kind !== 'phrase' || slots.length === 1) {
      for (const term of loneWords(tokens, text, slots)) {
        const closeness = text.kind === 'terms' ? text.closeness?.(term) : undefined
        if (closeness !== undefined && closeness < 0)
          throw illegalArgument(
            `The [plain] highlighter cannot weigh [${term}], which is shorter than the query's [fuzziness]`,
          )
        boosts.set(term, Math.fround(text.boost * (closeness ?? 1)))
        anywhere.add(term)
        spans.delete(term)
      }
      continue
    }
    const ranges = nearOccurrences(tokens, slots, text.slop).map((occurrence) => {
      const positions = occurrence.map((token) => token.position)
      return { start: Math.min(...positions), end: Math.max(...positions) }
    })
    for (const term of ranges.length > 0 ? slots.flatMap((slot) => slot.terms) : []) {
      spans.set(term, [...(spans.get(term) ?? []), ...ranges])
      boosts.set(term, boosts.get(term) ?? text.boost)
    }
  }
  const isMarked = ({ term, position }: Token) =>
    (boosts.get(term) ?? 0) > 0 &&
    (anywhere.has(term) || spans.get(term)?.some((span) => span.start <= position && position <= span.end))
  return { marked: new Set(tokens.filter(isMarked)), boosts, spans }
}

/** The words of a text that is not a phrase of several slots. */
function loneWords(tokens: readonly Token[], text: Sought, slots: readonly PhraseSlot[]): readonly string[] {
  if (text.kind === 'term') return [text.term]
  return text.kind === 'terms' ? expandPattern(tokens, { ...text, maxExpansions: undefined }) : slots[0].terms
}

function cutFragments(
  text: string,
  tokens: readonly Token[],
  findings: Findings,
  options: HighlightOptions,
  firstNumber: number,
): Fragment[] {
  const groups = groupTokens(tokens, findings.marked)
  const firsts = [0, ...fragmentStarts(text, groups, findings, options)]
  return firsts.map((first, place) => {
    const next: number | undefined = firsts[place + 1]
    const inside = groups.slice(first, next)
    const range = { start: first === 0 ? 0 : groups[first - 1].end, end: next ? groups[next - 1].end : text.length }
    const terms = new Set(inside.flatMap(({ marked }) => marked.map(({ term }) => term)))
    const score = [...terms].reduce((sum, term) => Math.fround(sum + (findings.boosts.get(term) ?? 0)), 0)
    const marks = inside.filter(({ isShown }) => isShown)
    return { text: score === 0 ? '' : markUp(text, range, marks, options), score, number: firstNumber + place }
  })
}

/** The groups that begin a new fragment. The `span` fragmenter avoids cutting a phrase, and leaving a short tail. */
function fragmentStarts(
  text: string,
  groups: readonly TokenGroup[],
  { spans }: Findings,
  options: HighlightOptions,
): number[] {
  const starts: number[] = []
  if (options.fragmentCount === 0) return starts
  const { fragmentSize, fragmenter } = options
  // Lucene's fragmenter sees only the first token of each later group, and so counts positions short.
  for (let place = 1, position = -1, phraseEnd = -1; place < groups.length; place++) {
    const { term, end } = groups[place].first
    if (fragmenter === 'span') {
      position += groups[place].step
      if (position <= phraseEnd && phraseEnd >= 0) continue
      phraseEnd = spans.get(term)?.find((span) => span.start === position)?.end ?? -1
      if (text.length - end < fragmentSize >>> 1) continue
    }
    if (end >= fragmentSize * (starts.length + 1)) starts.push(place)
  }
  return starts
}

/** What `no_match_size` asks for: the words that fit. */
function opening(text: string, tokens: readonly Token[], size: number): string[] {
  if (text !== '' && text.length <= size) return [text]
  const reaching = tokens.findIndex((token) => token.end >= size)
  const last = tokens[reaching]?.end === size ? tokens[reaching] : tokens[(reaching < 0 ? tokens.length : reaching) - 1]
  return last && last.end > 0 ? [text.slice(0, last.end)] : []
}
