import type { Options } from '../../json/options.js'
import { createToken, type Tokenizer } from '../parts.js'

/** `/a/b` gives `/a` and `/a/b`. In reverse, `a.b` gives `a.b` and `b`. */
export function pathHierarchyTokenizer(options: Options): Tokenizer {
  const delimiter = readCharacter(options, 'delimiter') ?? '/'
  const replacement = readCharacter(options, 'replacement') ?? delimiter
  const skip = options.integer('skip') ?? 0
  const reverse = options.boolean('reverse') ?? false
  options.ignore('buffer_size')
  if (skip < 0) throw options.error('takes no negative [skip]')
  return {
    tokenize(text) {
      // A delimiter belongs to the part after it or, in reverse, to the part before it.
      const cuts = [0]
      for (let place = 1; place < text.length; place++) {
        if (text[reverse ? place - 1 : place] === delimiter) cuts.push(place)
      }
      if (text !== '') cuts.push(text.length)
      const kept = reverse ? cuts.slice(0, Math.max(0, cuts.length - skip)) : cuts.slice(skip)
      const replaced = text.split(delimiter).join(replacement)
      return kept.slice(1).map((end, position) => {
        const [from, to] = reverse ? [kept[position], kept[kept.length - 1]] : [kept[0], end]
        return createToken(replaced, from, to, position, 'word')
      })
    },
  }
}

function readCharacter(options: Options, key: string): string | undefined {
  const value = options.string(key)
  if (value !== undefined && value.length !== 1) throw options.error(`takes one character for [${key}]`)
  return value
}
