import type { Options } from '../json/options.js'

/** A list in a setting, which may also be one string with commas. */
export function readWords(options: Options, key: string): string[] | undefined {
  const value = options.value(key)
  if (typeof value !== 'string') return options.strings(key)
  return value === '' ? [] : value.split(',').map((word) => word.trim())
}

/** Splits at each `separator` that has no backslash before it. The backslashes stay. */
export function splitUnescaped(text: string, separator: string): string[] {
  const pieces: string[] = []
  let start = 0
  for (let place = 0; place < text.length; place++) {
    if (text[place] === '\\') {
      place++
    } else if (text.startsWith(separator, place)) {
      pieces.push(text.slice(start, place))
      start = place + separator.length
    }
  }
  return [...pieces, text.slice(start)].filter((piece) => piece !== '')
}
