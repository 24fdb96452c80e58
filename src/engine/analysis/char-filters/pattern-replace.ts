import type { Options } from '../../json/options.js'
import { JavaRegex } from '../java-regex.js'
import type { CharFilter } from '../parts.js'
import { RewrittenText } from './rewritten-text.js'

/** Text as it is, or a group by its number or its name. */
type Piece = string | { readonly group: number | string }

export function patternReplaceCharFilter(options: Options): CharFilter {
  const regex = new JavaRegex(options.string('pattern') || options.missing('pattern'), options.string('flags'))
  const pieces = readReplacement(options.string('replacement') ?? '', regex, options)
  return {
    normalizes: true,
    apply(text) {
      const rewritten = new RewrittenText(text)
      for (const matcher = regex.matcher(text); matcher.find(); ) {
        const filled = pieces.map((piece) => (typeof piece === 'string' ? piece : (matcher.group(piece.group) ?? '')))
        rewritten.replace(matcher.start(), matcher.end(), filled.join(''))
      }
      return rewritten
    },
  }
}

/** A bad reference is refused here, since documents are analyzed only after they have been acknowledged. */
function readReplacement(replacement: string, regex: JavaRegex, options: Options): Piece[] {
  return [...replacement.matchAll(/\\(.)|\$(\d+)|\$\{(\w+)\}|([^\\$]+)|./gs)].flatMap<Piece>(
    ([whole, escaped, digits = '', name, plain]) => {
      if (escaped ?? plain) return escaped ?? plain
      if (regex.groupNames.includes(name)) return { group: name }
      // Java takes as many digits as still name a group.
      let length = digits.length
      while (length > 0 && Number(digits.slice(0, length)) > regex.groupCount) length--
      if (length > 0) return [{ group: Number(digits.slice(0, length)) }, digits.slice(length)]
      throw options.error(`has [${whole}] in its [replacement], which names no group of the pattern`)
    },
  )
}
