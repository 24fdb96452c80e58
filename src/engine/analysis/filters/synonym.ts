import { illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { AnalyzedText, Token } from '../analyzer.js'
import { ChainAnalyzer } from '../chain-analyzer.js'
import type { AnalyzerParts, TokenFilter } from '../parts.js'
import { compileRules, readSolrRules, readWordNetRules, type SynonymNode, type Wording } from './synonym-rules.js'
import { stepTo, TokenWriter } from './token-writer.js'

const UNCHANGED: TokenFilter = { apply: (input) => input }

/** The rules go through the parts that come before the filter, so it is made anew for each analyzer. */
export function synonymFilter(options: Options, shape: 'stacked' | 'graph'): TokenFilter {
  options.refuse('synonyms_path', 'synonyms_set')
  const lines = (options.strings('synonyms') ?? options.missing('synonyms')).flatMap((text) => text.split(/\r?\n/))
  const rules =
    options.choice('format', ['solr', 'wordnet']) === 'wordnet' ? readWordNetRules(lines) : readSolrRules(lines)
  const expands = options.boolean('expand') ?? true
  const updateable = options.boolean('updateable') ?? false
  const lenient = options.boolean('lenient') ?? updateable
  const write = shape === 'graph' ? writeGraph : writeStacked
  return {
    ...UNCHANGED,
    following(parts) {
      const root = compileRules(rules, { expands, lenient, analyze: ruleAnalysis(parts) })
      return { multiplies: true, inSynonymRules: UNCHANGED, apply: (input) => write(root, input) }
    },
  }
}

function ruleAnalysis(parts: AnalyzerParts): (text: string) => Wording {
  const filters = parts.filters.map((filter) => {
    if (filter.inSynonymRules !== 'refused') return filter.inSynonymRules ?? filter
    throw illegalArgument('A token filter that gives several terms for a word cannot come before synonyms')
  })
  const analyzer = new ChainAnalyzer('_rules', { ...parts, filters })
  const splitter = new ChainAnalyzer('_rules', { ...parts, filters: [] })
  return (text) => {
    const { tokens } = analyzer.analyze(text, 'phrase')
    const words = splitter.analyze(text, 'phrase').tokens
    if (tokens.length > 0 && tokens.every(({ position }, place) => position === (words[place]?.position ?? place)))
      return tokens.map(({ term }) => term)
    throw illegalArgument(
      `failed to build synonyms: the analyzer removes all or part of [${text}]. Put the synonyms before the filter that does so, or set [lenient].`,
    )
  }
}

function synonymToken(term: string, start: number, end: number, positionLength = 1): Token {
  return { term, position: 0, positionLength, start, end, type: 'SYNONYM' }
}

/** Each wording is a path of its own, from the position where the match begins to one where all of them end. */
function writeGraph(root: SynonymNode, input: AnalyzedText): AnalyzedText {
  const { tokens } = input
  const output = new TokenWriter(input)
  let nextPosition = 0
  for (let place = 0; place < tokens.length; ) {
    const match = root.match(tokens, place)
    if (!match) {
      output.add(tokens[place], stepTo(tokens, place))
      nextPosition = output.position + tokens[place++].positionLength
      continue
    }
    const matched = tokens.slice(place, place + match.length)
    const { end } = matched[matched.length - 1]
    const paths = match.node.outputs.map((words) => words.map((word) => synonymToken(word, matched[0].start, end)))
    if (match.node.keepsOriginal) paths.push(matched)
    const first = nextPosition
    nextPosition = paths.reduce((position, path) => position + path.length - 1, first + 1)
    let free = first + 1
    const placed = paths.flatMap((path) =>
      path.map((token, word) => {
        const position = word === 0 ? first : free++
        return { ...token, position, positionLength: (word === path.length - 1 ? nextPosition : free) - position }
      }),
    )
    for (const token of placed.sort((left, right) => left.position - right.position))
      output.add(token, token.position - output.position)
    place += match.length
  }
  return output.finish()
}

/** The words of each wording are laid over the text's own, one on each from where the match begins. */
function writeStacked(root: SynonymNode, input: AnalyzedText): AnalyzedText {
  const { tokens } = input
  const laidOver: Token[][] = tokens.map(() => [])
  const isReplaced: boolean[] = []
  for (let place = 0; place < tokens.length; place++) {
    const match = root.match(tokens, place)
    if (!match) continue
    const { node, length } = match
    for (const words of node.outputs) {
      for (const [word, term] of words.entries()) {
        const { start, end } = tokens[Math.min(place + word, tokens.length - 1)]
        const whole =
          words.length === 1 &&
          synonymToken(term, start, tokens[place + length - 1].end, node.keepsOriginal ? length : 1)
        laidOver[place + word] = [...(laidOver[place + word] ?? []), whole || synonymToken(term, start, end)]
      }
    }
    for (let word = 0; word < length; word++) isReplaced[place + word] = !node.keepsOriginal
    place += length - 1
  }
  const output = new TokenWriter(input)
  for (const [place, synonyms] of laidOver.entries()) {
    const keepsOwn = place < tokens.length && !isReplaced[place]
    if (keepsOwn) output.add(tokens[place], stepTo(tokens, place))
    for (const [rank, synonym] of synonyms.entries()) output.add(synonym, rank === 0 && !keepsOwn ? 1 : 0)
  }
  return output.finish()
}
