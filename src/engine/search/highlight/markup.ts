import type { HighlightOptions } from './options.js'
import type { Range } from './passage-breaker.js'

const ENTITIES: Record<string, string> = {
  '"': '&quot;',
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  "'": '&#x27;',
  '/': '&#x2F;',
}

/** A fragment of `text` with tags around each mark. Marks are in order, and those that overlap share their tags. */
export function markUp(text: string, fragment: Range, marks: readonly Range[], options: HighlightOptions): string {
  const encode = options.escapeHtml ? escapeHtml : String
  let markup = ''
  let written = fragment.start
  for (let next = 0; next < marks.length; ) {
    let { start, end } = marks[next++]
    while (next < marks.length && marks[next].start < end) end = Math.max(end, marks[next++].end)
    end = Math.min(end, fragment.end)
    markup += encode(text.slice(written, start)) + options.preTag + encode(text.slice(start, end)) + options.postTag
    written = end
  }
  return markup + encode(text.slice(written, fragment.end))
}

function escapeHtml(text: string): string {
  return text.replace(/["&<>'/]/g, (character) => ENTITIES[character])
}
