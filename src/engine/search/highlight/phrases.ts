import type { Token } from '../../analysis/analyzer.js'
import type { PhraseSlot } from '../scorer/phrase-matcher.js'
import type { Range } from './passage-breaker.js'

/** Walks the tokens that can fill one slot of a phrase. */
class SlotCursor {
  private index = 0

  constructor(
    readonly offset: number,
    private readonly tokens: readonly Token[],
  ) {}

  get token(): Token {
    return this.tokens[this.index]
  }

  /** Where the phrase would begin if this slot were in its exact place. */
  get start(): number {
    return this.token.position - this.offset
  }

  /** Stays on the last token when there is no other. */
  advance(): boolean {
    if (this.index + 1 === this.tokens.length) return false
    this.index++
    return true
  }

  advanceTo(position: number): boolean {
    while (this.token.position < position) if (!this.advance()) return false
    return true
  }
}

/** The span of each occurrence that a phrase query counts. */
export function phraseOccurrences(tokens: readonly Token[], slots: readonly PhraseSlot[], slop: number): Range[] {
  const cursors = openCursors(tokens, slots)
  if (!cursors) return []
  if (slop > 0) return sloppyOccurrences(cursors, slop)
  const found: Range[] = []
  const [lead] = cursors
  do {
    if (!cursors.every((cursor) => cursor.advanceTo(lead.start + cursor.offset))) break
    if (cursors.every((cursor) => cursor.start === lead.start))
      found.push({ start: lead.token.start, end: cursors[cursors.length - 1].token.end })
  } while (lead.advance())
  return found
}

/**
 * The looser reading that Lucene's older highlighting gives a phrase: its words within the slop of each other, and in
 * order only when there is no slop. The gaps that stop words left count as slop.
 */
export function nearOccurrences(tokens: readonly Token[], slots: readonly PhraseSlot[], slop: number): Token[][] {
  const cursors = openCursors(tokens, slots)
  if (!cursors) return []
  const maxWidth = slop + slots[slots.length - 1].offset - slots[0].offset
  const found: Token[][] = []
  for (let more = true; more; ) {
    const inOrder = (cursor: SlotCursor, place: number) =>
      place === 0 || cursor.advanceTo(cursors[place - 1].token.position + 1)
    if (slop === 0 && !cursors.every(inOrder)) break
    const first = cursors.reduce((best, cursor) => (cursor.token.position < best.token.position ? cursor : best))
    const last = Math.max(...cursors.map((cursor) => cursor.token.position))
    if (last - first.token.position <= maxWidth) found.push(cursors.map((cursor) => cursor.token))
    more = first.advance()
  }
  return found
}

function openCursors(tokens: readonly Token[], slots: readonly PhraseSlot[]): SlotCursor[] | undefined {
  const cursors: SlotCursor[] = []
  for (const { offset, terms } of slots) {
    const fitting = tokens.filter((token) => terms.includes(token.term))
    if (fitting.length === 0) return undefined
    cursors.push(new SlotCursor(offset, fitting))
  }
  return cursors
}

/** The greedy search that scoring does: it moves the slot that is furthest behind, and takes each local best once. */
function sloppyOccurrences(cursors: readonly SlotCursor[], slop: number): Range[] {
  const found: Range[] = []
  for (let more = separate(cursors); more; ) {
    const [trailing, second] = cursors.toSorted((left, right) => left.start - right.start || left.offset - right.offset)
    const limit = second.start
    let distance = Number.POSITIVE_INFINITY
    let best: Token
    do {
      best = trailing.token
      distance = Math.min(distance, Math.max(...cursors.map((cursor) => cursor.start)) - trailing.start)
      more = trailing.advance() && separate(cursors)
    } while (more && trailing.start <= limit)
    if (distance > slop) continue
    const ends = cursors.map((cursor) => (cursor === trailing ? best : cursor.token).end)
    found.push({ start: Math.min(best.start, ...cursors.map(({ token }) => token.start)), end: Math.max(...ends) })
  }
  return found
}

/** Moves apart slots that stand on the same word. Returns false if the words run out. */
function separate(cursors: readonly SlotCursor[]): boolean {
  for (;;) {
    const later = cursors.find((cursor) =>
      cursors.some((other) => other.offset < cursor.offset && other.token === cursor.token),
    )
    if (!later) return true
    if (!later.advance()) return false
  }
}
