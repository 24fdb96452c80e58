import { characterEntitiesHtml4 } from 'character-entities-html4'
import type { CharFilter } from '../parts.js'
import { RewrittenText } from './rewritten-text.js'

/** These tags vanish. Any other becomes a line break, and so parts the words around it. */
const INLINE_TAGS = new Set(
  `a abbr acronym b basefont bdo big cite code dfn em font i img input kbd label q s samp select small span strike
  strong sub sup textarea tt u var`.split(/\s+/),
)

const ENTITIES = new Map(Object.entries({ ...characterEntitiesHtml4, apos: "'", nbsp: ' ' }))
for (const name of ['quot', 'copy', 'gt', 'lt', 'reg', 'amp'])
  ENTITIES.set(name.toUpperCase(), characterEntitiesHtml4[name])

const ENTITY = /&(?:#(\d{1,7})|#[xX]([\da-fA-F]{1,6})|(\w{2,8}))(?:;|$)/y
const TAG_OPENING = /<\s*(\/\s*)?([\p{L}_:][\p{L}\p{N}_:.-]*)/uy
/** Only a quoted value may hold an angle bracket. */
const TAG_REST = /(?:=\s*(?:"[^"]*"|'[^']*')|[^<>])*/iy

const PLAIN_TAG_REST = /[^<>]*/y

/** What keeps markup that is never closed from being read again and again. */
interface Scan {
  readonly lastBracket: number
  unclosedUntil: number
}

/** Where a piece of markup ends, and what stands in for it. */
interface Markup {
  readonly end: number
  readonly replacement: string
}

/** Removes tags, comments, scripts and styles, and decodes entities. What is not well formed stays as text. */
export function htmlStripCharFilter(escapedTags: readonly string[]): CharFilter {
  const kept = new Set(escapedTags.map((tag) => tag.toLowerCase()))
  return {
    apply(text) {
      const rewritten = new RewrittenText(text)
      const opener = /[<&]/g
      const scan = { lastBracket: text.lastIndexOf('>'), unclosedUntil: 0 }
      for (let found = opener.exec(text); found; found = opener.exec(text)) {
        const start = found.index
        if (text.startsWith('<![CDATA[', start)) {
          const close = endOf(text, ']]>', start)
          rewritten.replace(start, start + '<![CDATA['.length, '')
          if (text.endsWith(']]>', close)) rewritten.replace(close - ']]>'.length, close, '')
          opener.lastIndex = close
          continue
        }
        const markup = text[start] === '&' ? readEntity(text, start) : readTag(text, start, kept, scan)
        if (!markup) continue
        rewritten.replace(start, markup.end, markup.replacement)
        opener.lastIndex = markup.end
      }
      return rewritten
    },
  }
}

function readEntity(text: string, start: number): Markup | undefined {
  const [whole, decimal, hexadecimal, name] = matchAt(ENTITY, text, start) ?? []
  if (whole === undefined) return undefined
  const code = decimal === undefined ? Number.parseInt(hexadecimal, 16) : Number(decimal)
  const replacement = code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES.get(name)
  return replacement === undefined ? undefined : { end: start + whole.length, replacement }
}

function readTag(text: string, start: number, kept: ReadonlySet<string>, scan: Scan): Markup | undefined {
  if (text.startsWith('<!--', start)) return { end: endOf(text, '-->', start + '<!--'.length), replacement: '' }
  if (text[start + 1] === '?' || (text[start + 1] === '!' && scan.lastBracket > start))
    return { end: endOf(text, '>', start), replacement: '' }
  const [opening, slash, spelling] = matchAt(TAG_OPENING, text, start) ?? []
  if (opening === undefined) return undefined
  const rest = start < scan.unclosedUntil ? PLAIN_TAG_REST : TAG_REST
  matchAt(rest, text, start + opening.length)
  const end = rest.lastIndex + 1
  if (text[end - 1] !== '>') {
    scan.unclosedUntil = Math.max(scan.unclosedUntil, end - 1)
    return undefined
  }

  const name = spelling.toLowerCase()
  if (kept.has(name)) return { end, replacement: text.slice(start, end) }
  if (!slash && (name === 'script' || name === 'style') && text[end - 2] !== '/') {
    const closing = new RegExp(`</\\s*${name}\\s*>`, 'gi')
    return matchAt(closing, text, end)
      ? { end: closing.lastIndex, replacement: '\n' }
      : { end: text.length, replacement: '' }
  }
  return { end, replacement: INLINE_TAGS.has(name) ? '' : '\n' }
}

function matchAt(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start
  return pattern.exec(text)
}

/** What is never closed runs to the end of the text. */
function endOf(text: string, closer: string, from: number): number {
  const place = text.indexOf(closer, from)
  return place < 0 ? text.length : place + closer.length
}
