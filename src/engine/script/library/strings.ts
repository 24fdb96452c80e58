import { spend, spendOnItems, spendOnText } from '../runtime/budget.js'
import { itemsOf, JavaArray } from '../runtime/containers.js'
import { checkIndex, javaError } from '../runtime/failure.js'
import { concatenate } from '../runtime/operators.js'
import { Char, compareTexts, JavaObject, joinTexts, textOf, type Value } from '../runtime/value.js'
import type { Classes } from './java-class.js'
import { formatString } from './string-format.js'

const OUT_OF_BOUNDS = 'string_index_out_of_bounds_exception'

class StringBuilder extends JavaObject {
  readonly className = 'StringBuilder'

  constructor(public content: string) {
    super()
  }

  /** Replaces a part, whose end may lie past the end of the text. */
  splice(start: number, end: number, inserted: string): this {
    const { content } = this
    substring(content, start, Math.min(end, content.length))
    this.content = concatenate(content.slice(0, start), inserted + content.slice(end))
    return this
  }

  override text(): string {
    spendOnText(this.content.length)
    return this.content
  }
}

function contentOf(sequence: Value): string {
  return sequence instanceof StringBuilder ? sequence.content : textOf(sequence)
}

/** Pays for going through the whole text. */
function scanned(text: string): string {
  spend(text.length)
  return text
}

function substring(sequence: Value, start: number, end = contentOf(sequence).length): string {
  const text = contentOf(sequence)
  if (start >= 0 && start <= end && end <= text.length) return text.slice(start, end)
  throw javaError(OUT_OF_BOUNDS, `Range [${start}, ${end}) out of bounds for length ${text.length}`)
}

function split(text: string, token: string, limit = 0): JavaArray {
  const parts: string[] = []
  let start = 0
  scanned(text)
  for (
    let found = text.indexOf(token);
    token && found >= 0 && parts.length + 1 !== limit;
    found = text.indexOf(token, start)
  ) {
    spendOnItems(1)
    parts.push(text.slice(start, found))
    start = found + token.length
  }
  parts.push(text.slice(start))
  return new JavaArray('String', parts)
}

function replace(text: string, target: Value, replacement: Value): string {
  if (target === '') spendOnItems(text.length)
  const parts = target === '' ? ['', ...text.split(''), ''] : (split(text, textOf(target)).values as string[])
  return joinTexts(parts, textOf(replacement))
}

/** Java trims all control characters, and no space beyond ASCII. */
function trim(text: string): string {
  let start = 0
  let end = scanned(text).length
  while (start < end && text[start] <= ' ') start++
  while (start < end && text[end - 1] <= ' ') end--
  return text.slice(start, end)
}

const folded = (text: string): string => scanned(text).toUpperCase().toLowerCase()
const lowercase = (text: string): string => scanned(text).toLowerCase()
const uppercase = (text: string): string => scanned(text).toUpperCase()
const indexOf = (text: Value, part: string, from?: number): number => scanned(contentOf(text)).indexOf(part, from)

function isOfKind(kind: RegExp): (code: number) => boolean {
  return (code) => code >= 0 && code <= 0x10ffff && kind.test(String.fromCodePoint(code))
}

/** A character whose other case takes two, as ß does, stays as it is. */
function recased(change: (text: string) => string): (code: number) => number {
  return (code) => {
    const changed = change(String.fromCharCode(code))
    return changed.length === 1 ? changed.charCodeAt(0) : code
  }
}

export const STRING_CLASSES: Classes = {
  CharSequence: {
    parents: ['Replaceable'],
    methods: {
      'int length()': (text: Value) => contentOf(text).length,
      'char charAt(int)': (text: Value, index: number) =>
        contentOf(text).charCodeAt(checkIndex(index, contentOf(text).length, OUT_OF_BOUNDS)),
      'String subSequence(int, int)': substring,
      'String substring(int)': substring,
      'String substring(int, int)': substring,
      'int indexOf(String)': indexOf,
      'int indexOf(String, int)': indexOf,
    },
  },
  String: {
    parents: ['CharSequence', 'Comparable'],
    methods: {
      'int codePointAt(int)': (text: string, index: number) =>
        text.codePointAt(checkIndex(index, text.length, OUT_OF_BOUNDS)),
      'int compareToIgnoreCase(String)': (text: string, other: string) => compareTexts(folded(text), folded(other)),
      'String concat(String)': concatenate,
      'boolean contains(CharSequence)': (text: string, part: Value) => indexOf(text, textOf(part)) >= 0,
      'boolean endsWith(String)': (text: string, suffix: string) => text.endsWith(scanned(suffix)),
      'boolean equalsIgnoreCase(def)': (text: string, other: Value) =>
        typeof other === 'string' && text.length === other.length && folded(text) === folded(other),
      'boolean isEmpty()': (text: string) => text === '',
      'int lastIndexOf(String)': lastIndexOf,
      'int lastIndexOf(String, int)': lastIndexOf,
      'String replace(CharSequence, CharSequence)': replace,
      'String[] splitOnToken(String)': split,
      'String[] splitOnToken(String, int)': split,
      'boolean startsWith(String)': (text: string, prefix: string) => text.startsWith(scanned(prefix)),
      'boolean startsWith(String, int)': (text: string, prefix: string, from: number) =>
        from >= 0 && from <= text.length && text.startsWith(scanned(prefix), from),
      'char[] toCharArray()': (text: string) => {
        spendOnItems(text.length)
        return new JavaArray(
          'char',
          text.split('').map((character) => new Char(character.charCodeAt(0))),
        )
      },
      'String toLowerCase()': lowercase,
      'String toLowerCase(Locale)': lowercase,
      'String toUpperCase()': uppercase,
      'String toUpperCase(Locale)': uppercase,
      'String trim()': trim,
      'String encodeBase64()': (text: string) => Buffer.from(scanned(text)).toString('base64'),
      'String decodeBase64()': (text: string) => Buffer.from(scanned(text), 'base64').toString(),
    },
    statics: {
      'String new()': () => '',
      'String valueOf(def)': textOf,
      'String join(CharSequence, Iterable)': (separator: Value, parts: Value) =>
        joinTexts(itemsOf(parts).map(textOf), textOf(separator)),
      'String format(String, def)': (template: string, values: Value) =>
        formatString(scanned(template), itemsOf(values)),
      'String format(Locale, String, def)': (_locale: Value, template: string, values: Value) =>
        formatString(scanned(template), itemsOf(values)),
    },
  },
  StringBuilder: {
    parents: ['CharSequence'],
    methods: {
      'StringBuilder append(def)': (builder: StringBuilder, value: Value) => {
        spendOnItems(1)
        builder.content += scanned(textOf(value))
        return builder
      },
      'StringBuilder insert(int, def)': (builder: StringBuilder, at: number, value: Value) =>
        builder.splice(at, at, textOf(value)),
      'StringBuilder delete(int, int)': (builder: StringBuilder, start: number, end: number) =>
        builder.splice(start, end, ''),
      'StringBuilder deleteCharAt(int)': (builder: StringBuilder, at: number) =>
        builder.splice(checkIndex(at, builder.content.length, OUT_OF_BOUNDS), at + 1, ''),
      'StringBuilder replace(int, int, String)': (builder: StringBuilder, start: number, end: number, text: string) =>
        builder.splice(start, end, text),
      'StringBuilder reverse()': (builder: StringBuilder) => {
        spendOnItems(builder.content.length)
        return builder.splice(0, Infinity, [...builder.content].reverse().join(''))
      },
      'void setLength(int)': (builder: StringBuilder, length: number) => {
        spendOnText(checkIndex(length, Infinity, OUT_OF_BOUNDS) * 2)
        builder.content = builder.content.slice(0, length).padEnd(length, '\0')
      },
    },
    statics: {
      'StringBuilder new()': () => new StringBuilder(''),
      'StringBuilder new(CharSequence)': (text: Value) => new StringBuilder(textOf(text)),
    },
  },
  Character: {
    parents: ['Comparable'],
    methods: { 'char charValue()': ({ value }: Char) => value },
    statics: {
      'boolean isDigit(int)': isOfKind(/\p{Nd}/u),
      'boolean isLetter(int)': isOfKind(/\p{L}/u),
      'boolean isLetterOrDigit(int)': isOfKind(/[\p{L}\p{Nd}]/u),
      'boolean isLowerCase(int)': isOfKind(/\p{Lowercase}/u),
      'boolean isUpperCase(int)': isOfKind(/\p{Uppercase}/u),
      'boolean isWhitespace(int)': isOfKind(/(?![\u00a0\u2007\u202f])[\p{Z}\t-\r]/u),
      'char toLowerCase(char)': recased(lowercase),
      'char toUpperCase(char)': recased(uppercase),
      'String toString(char)': String.fromCharCode,
    },
  },
}

function lastIndexOf(text: string, part: string, from = text.length): number {
  // Searching backwards is done naively, so the part may be compared at every place.
  spend(text.length * Math.max(1, part.length / 8))
  return from < 0 ? -1 : text.lastIndexOf(part, from)
}
