import type { Options } from '../../json/options.js'
import type { Token } from '../analyzer.js'
import { characterFilter, type TokenFilter } from '../parts.js'
import { readWords } from '../word-lists.js'
import { stepTo, TokenWriter } from './token-writer.js'

const SCRIPT_TYPES = { han: '<IDEOGRAPHIC>', hiragana: '<HIRAGANA>', katakana: '<KATAKANA>', hangul: '<HANGUL>' }
/** A katakana with a half-width voicing mark, or any one full-width ASCII or half-width katakana character. */
const ODD_WIDTH = /[\u30a6-\u30fd\uff66-\uff9d][\uff9e\uff9f]|[\uff01-\uff5e\uff65-\uff9f]/g

export function foldWidth(text: string): string {
  return text.replace(ODD_WIDTH, (found) => found.normalize('NFKC'))
}

export const cjkWidthFilter = characterFilter(foldWidth)

export function readCjkBigramFilter(options: Options): TokenFilter {
  return cjkBigramFilter(readWords(options, 'ignored_scripts'), options.boolean('output_unigrams'))
}

/** Turns each unbroken run of Chinese, Japanese and Korean characters into its overlapping pairs. */
export function cjkBigramFilter(ignoredScripts: readonly string[] = [], withUnigrams = false): TokenFilter {
  const types = new Set(
    Object.entries(SCRIPT_TYPES).flatMap(([script, type]) => (ignoredScripts.includes(script) ? [] : type)),
  )
  const writeRun = (run: readonly Token[], output: TokenWriter): void => {
    for (const [place, single] of run.entries()) {
      if (withUnigrams || run.length === 1) output.add(single, 1)
      const next = run[place + 1]
      if (!next) break
      const pair = { term: single.term + next.term, end: next.end, positionLength: withUnigrams ? 2 : 1 }
      output.add({ ...single, ...pair, type: '<DOUBLE>' }, withUnigrams ? 0 : 1)
    }
  }
  return {
    inSynonymRules: withUnigrams ? 'refused' : undefined,
    apply(input) {
      const { tokens } = input
      const output = new TokenWriter(input)
      let run: Token[] = []
      for (const [place, token] of tokens.entries()) {
        if (!types.has(token.type) || tokens[place - 1]?.end !== token.start) {
          writeRun(run, output)
          run = []
        }
        if (types.has(token.type)) addCharacters(token, run)
        else output.add(token, stepTo(tokens, place))
      }
      writeRun(run, output)
      return output.finish(withUnigrams)
    },
  }
}

/** Where a filter has changed the term's length, each character has the offsets of the whole. */
function addCharacters(token: Token, run: Token[]): void {
  const linesUp = token.term.length === token.end - token.start
  let { start } = token
  for (const term of token.term) {
    const offsets = linesUp && { start, end: start + term.length }
    run.push({ ...token, ...offsets, term, positionLength: 1, type: '<SINGLE>' })
    start += term.length
  }
}
