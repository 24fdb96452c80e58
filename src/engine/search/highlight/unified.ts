import type { Token } from '../../analysis/analyzer.js'
import { illegalArgument } from '../../errors.js'
import { sentences, words } from './boundaries.js'
import { isSought } from './clause.js'
import type { FieldHighlighter, HighlightedField, Target } from './highlighter.js'
import type { Mark } from './marks.js'
import { markUp } from './markup.js'
import { readsOffsets } from './offsets.js'
import type { HighlightOptions } from './options.js'
import { type PassageBreaker, type Range, SizedSentences, singleUnit, wholeValue } from './passage-breaker.js'
import { markQuery } from './query-marks.js'
import { markWords } from './word-marks.js'

/** A field's values are highlighted as one text, with this between them. */
const SEPARATOR = '\0'

/** A passage is scored by BM25, as if it were a document, in a collection of passages of this length. */
const TYPICAL_LENGTH = 87
const K1 = Math.fround(1.2)
const LENGTH_WEIGHT = 0.75

interface Passage extends Range {
  readonly marks: Mark[]
  score: number
}

/** Elasticsearch's default highlighter: it cuts a field into passages around the matches, and shows the best. */
export function unifiedHighlighter(field: HighlightedField): FieldHighlighter {
  const { options } = field
  const createBreaker = chooseBreaker(field)
  return (values, targets, hit) => {
    const text = values.length === 1 ? values[0] : values.join(SEPARATOR)
    const lastOffset = field.lastOffset(text.length)
    if (text === '') return []
    const canRerun = options.requireFieldMatch && !targets[0].query.needsIndex
    const marksFor = (target: Target): Mark[] => {
      if (target.sought.length === 0) return []
      const isRead = readsOffsets(targets[0].offsets, target.sought)
      const tokens = analyzeValues(values, target, isRead ? Infinity : lastOffset)
      const found = canRerun ? markQuery(tokens, target, hit) : markWords(tokens, target.sought.filter(isSought))
      if (isRead && found.length > 0 && targets[0].offsets === 'postings' && target.offsets !== 'postings')
        throw illegalArgument(
          `To highlight [${field.name}], its matched field [${target.field}] needs [index_options: offsets] too`,
        )
      return found
    }
    const marks = targets.flatMap(marksFor).filter(({ start }) => start < text.length && start <= lastOffset)
    if (marks.length === 0) return opening(values, options)
    // Of two tokens at one position, a query meets the longer first.
    marks.sort(
      (left, right) =>
        left.start - right.start ||
        (canRerun && left.isToken && right.isToken ? right.end - left.end : left.end - right.end),
    )
    const passages = choosePassages(cutPassages(values, marks, createBreaker), text.length, options)
    return passages.map((passage) => format(text, passage, passage.marks, options)).filter(hasText)
  }
}

function chooseBreaker({ options, tokenized }: HighlightedField): (text: string) => PassageBreaker {
  const { fragmentCount, fragmentSize, boundaryScanner } = options
  if (fragmentCount === 0 || !tokenized) return wholeValue
  if (boundaryScanner === 'chars') throw illegalArgument('Invalid boundary scanner type: chars')
  if (boundaryScanner === 'word') return (text) => singleUnit(words(text))
  return fragmentSize > 0 ? (text) => new SizedSentences(text, fragmentSize) : (text) => singleUnit(sentences(text))
}

/** The tokens of all the values, with the positions that they were indexed at and offsets into the joined text. */
function analyzeValues(values: readonly string[], { analyzer, positionGap }: Target, lastOffset: number): Token[] {
  const all: Token[] = []
  for (let value = 0, offset = 0, position = 0; value < values.length; offset += values[value++].length + 1) {
    const { tokens, positionCount } = analyzer.analyze(values[value])
    for (const token of tokens) {
      if (token.start > lastOffset) break
      token.start += offset
      token.end += offset
      token.position += position
      all.push(token)
    }
    position += positionCount + positionGap
  }
  return all
}

function cutPassages(
  values: readonly string[],
  marks: readonly Mark[],
  createBreaker: (text: string) => PassageBreaker,
): Passage[] {
  const passages: Passage[] = []
  let passage: Passage | undefined
  let breaker: PassageBreaker | undefined
  let value = 0
  let valueStart = 0
  for (const mark of marks) {
    if (!passage || mark.start >= passage.end) {
      // A phrase can run from one value into the next. Its passage is cut in the value that has its middle.
      const middle = (mark.start + mark.end) >> 1
      for (; middle > valueStart + values[value].length; breaker = undefined) valueStart += values[value++].length + 1
      breaker ??= createBreaker(values[value])
      const around = breaker.around(Math.max(mark.start + 1, middle) - valueStart, middle - valueStart)
      const start: number = Math.min(mark.start, Math.max(valueStart + around.start, passage?.end ?? 0))
      passage = { start, end: Math.max(mark.end, valueStart + around.end), marks: [], score: 0 }
      passages.push(passage)
    }
    passage.marks.push(mark)
  }
  return passages
}

function choosePassages(passages: Passage[], textLength: number, options: HighlightOptions): Passage[] {
  const count = options.fragmentCount || passages.length
  if (passages.length === 1 || (passages.length <= count && !options.byScore)) return passages
  for (const passage of passages) passage.score = scorePassage(passage, textLength)
  const best = passages.sort((left, right) => right.score - left.score || right.start - left.start).slice(0, count)
  return best.sort((left, right) => (options.byScore ? right.score - left.score : 0) || left.start - right.start)
}

/** Rounded to float32 at the steps where Lucene rounds, since near ties are common. */
function scorePassage({ start, end, marks }: Passage, textLength: number): number {
  const { fround } = Math
  const repeats = new Map<Mark['source'], { count: number; frequency: number }>()
  for (const { source, frequency } of marks)
    repeats.set(source, { count: (repeats.get(source)?.count ?? 0) + 1, frequency })
  const passageCount = fround(1 + fround(textLength / TYPICAL_LENGTH))
  const lengthNorm = fround(
    K1 * fround(1 - LENGTH_WEIGHT + fround(LENGTH_WEIGHT * fround((end - start) / TYPICAL_LENGTH))),
  )
  let score = 0
  for (const { count, frequency } of repeats.values()) {
    const rarity = fround(fround(K1 + 1) * fround(Math.log(1 + (passageCount + 0.5) / (frequency + 0.5))))
    score += fround(fround(count / fround(count + lengthNorm)) * rarity)
  }
  const earliness = fround(1 + fround(1 / fround(Math.log(TYPICAL_LENGTH + start))))
  return fround(score * earliness)
}

/** What `no_match_size` asks for: the start of the first value, up to the end of a word. */
function opening(values: readonly string[], options: HighlightOptions): string[] {
  const text = values.find((value) => value !== '')
  if (text === undefined || options.noMatchSize <= 0) return []
  const end = options.noMatchSize < text.length ? words(text).after(options.noMatchSize) : text.length
  return [format(text, { start: 0, end }, [], options)].filter(hasText)
}

function format(text: string, passage: Range, marks: readonly Mark[], options: HighlightOptions): string {
  const marked = markUp(text, passage, marks, options)
  const markup = text.includes(SEPARATOR) ? marked.replaceAll(SEPARATOR, ' ') : marked
  const fragment = markup.endsWith('\u2029') ? markup.slice(0, -1) : markup
  return options.fragmentCount === 0 ? fragment : trimControls(fragment)
}

/** Java's `trim`, which takes control characters and leaves the no-break space. */
function trimControls(text: string): string {
  let start = 0
  let end = text.length
  while (start < end && text.charCodeAt(start) <= 0x20) start++
  while (start < end && text.charCodeAt(end - 1) <= 0x20) end--
  return text.slice(start, end)
}

function hasText(fragment: string): boolean {
  return /\S/.test(fragment)
}
