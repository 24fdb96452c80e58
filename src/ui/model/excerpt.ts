/** A run of text that matched the search, or did not. It is only ever shown as text. */
export interface Piece {
  readonly text: string
  readonly isMatch: boolean
}

type Span = [start: number, end: number]

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', '#x27': "'", '#x2F': '/' }
/** The share of an excerpt that may come before its first match. */
const LEAD = 0.25

/** At most `length` characters of a value, around the first match that the highlighter's fragments show in it. */
export function excerpt(value: string, fragments: readonly string[], length: number): Piece[] {
  const matches = matchesIn(value, fragments)
  const [firstStart, firstEnd] = matches[0] ?? [0, 0]
  const isInView = firstEnd <= length * (1 - LEAD) || value.length <= length
  const start = isInView
    ? 0
    : wordStart(value, Math.max(0, Math.min(firstStart - length * LEAD, value.length - length)))
  const end = start + length >= value.length ? value.length : wordStart(value, start + length)
  const pieces: Piece[] = start > 0 ? [{ text: '…', isMatch: false }] : []
  let place = start
  const take = (until: number, isMatch: boolean): void => {
    const stop = Math.min(until, end)
    if (stop > place) pieces.push({ text: value.slice(place, stop), isMatch })
    place = Math.max(place, stop)
  }
  for (const [from, to] of matches) {
    take(from, false)
    take(to, true)
  }
  take(end, false)
  return end < value.length ? [...pieces, { text: '…', isMatch: false }] : pieces
}

/** A fragment's text, less the marks and the escapes that the highlighter added. */
export function plainText(fragment: string): string {
  return fragment.replace(/<\/?em>/g, '').replace(/&(amp|lt|gt|quot|#x27|#x2F);/g, (_, name: string) => ENTITIES[name])
}

/** In order. Matches that touch, as the characters of a Chinese word do, or that only a space parts, are joined. */
function matchesIn(value: string, fragments: readonly string[]): Span[] {
  const spans: Span[] = []
  for (const fragment of fragments) {
    let place = value.indexOf(plainText(fragment))
    if (place < 0) continue
    const parts = fragment.split(/<\/?em>/).map(plainText)
    for (const [part, text] of parts.entries()) {
      if (part % 2 === 1) spans.push([place, place + text.length])
      place += text.length
    }
  }
  const joined: Span[] = []
  for (const span of spans.sort(([one], [other]) => one - other)) {
    const last = joined.at(-1)
    if (last && /^ ?$/.test(value.slice(last[1], span[0]))) last[1] = Math.max(last[1], span[1])
    else joined.push(span)
  }
  return joined
}

/** Steps back to the start of a word if that is near, and else only out of the middle of a character. */
function wordStart(value: string, near: number): number {
  const place = Math.floor(near)
  const partial = /\s(\S*)$/.exec(value.slice(Math.max(0, place - 16), place))?.[1]
  if (partial !== undefined) return place - partial.length
  return /[\udc00-\udfff]/.test(value[place]) ? place - 1 : place
}
