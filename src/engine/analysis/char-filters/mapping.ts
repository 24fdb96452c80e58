import { illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { CharFilter } from '../parts.js'
import { RewrittenText } from './rewritten-text.js'

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' }

/** Rules are written `from => to`. At each place, the longest that fits is taken. */
export function mappingCharFilter(options: Options): CharFilter {
  options.refuse('mappings_path')
  const rules = new Map<string, string>()
  for (const rule of options.strings('mappings') ?? options.missing('mappings')) {
    const arrow = rule.lastIndexOf('=>')
    const from = readSide(rule.slice(0, Math.max(arrow, 0)))
    if (from === '') throw illegalArgument(`Invalid mapping rule: [${rule}]`)
    if (rules.has(from)) throw illegalArgument(`match "${from}" was already added`)
    rules.set(from, readSide(rule.slice(arrow + 2)))
  }
  const firstUnits = new Set([...rules.keys()].map((from) => from[0]))
  const lengths = [...new Set([...rules.keys()].map((from) => from.length))].sort((left, right) => right - left)
  return {
    normalizes: true,
    apply(text) {
      const rewritten = new RewrittenText(text)
      for (let start = 0; start < text.length; start++) {
        if (!firstUnits.has(text[start])) continue
        const from = lengths.map((length) => text.slice(start, start + length)).find((piece) => rules.has(piece))
        if (from === undefined) continue
        rewritten.replace(start, start + from.length, rules.get(from) as string)
        start += from.length - 1
      }
      return rewritten
    },
  }
}

/** Java trims control characters and plain spaces, and no other space. */
function readSide(side: string): string {
  const units = side.split('')
  const isKept = (unit: string) => unit > ' '
  return side
    .slice(units.findIndex(isKept), units.findLastIndex(isKept) + 1)
    .replace(/\\(u[\da-fA-F]{4}|.?)/gs, (_whole, code: string) => {
      if (code === '' || code === 'u') throw illegalArgument(`Invalid escaped char in [${side}]`)
      return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code)
    })
}
