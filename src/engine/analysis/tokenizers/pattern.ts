import type { Options } from '../../json/options.js'
import type { Token } from '../analyzer.js'
import { JavaRegex } from '../java-regex.js'
import { createToken, type Tokenizer } from '../parts.js'

/** The tokens are one group of each match or, with a negative group, what lies between the matches. */
export function patternTokenizer(options: Options, group: number): Tokenizer {
  const regex = new JavaRegex(options.string('pattern') ?? '\\W+', options.string('flags'))
  if (group > regex.groupCount) throw options.error(`has no group [${group}]: its pattern has ${regex.groupCount}`)
  return {
    tokenize(text) {
      const tokens: Token[] = []
      const add = (start: number, end: number): void => {
        if (end > start) tokens.push(createToken(text, start, end, tokens.length, 'word'))
      }
      let start = 0
      for (const matcher = regex.matcher(text); matcher.find(); start = matcher.end()) {
        if (group < 0) add(start, matcher.start())
        else add(matcher.start(group), matcher.end(group))
      }
      if (group < 0) add(start, text.length)
      return tokens
    },
  }
}
