import { EngineError, illegalArgument } from '../../errors.js'
import type { Token } from '../analyzer.js'
import { splitUnescaped } from '../word-lists.js'

/** A word or several, as the filters before the synonyms leave them. */
export type Wording = readonly string[]

/** A rule as it was written: each of `from` gives each of `to`. Without `to`, they all mean the same. */
export interface WrittenRule {
  readonly from: readonly string[]
  readonly to?: readonly string[]
}

/** What some words stand for, and the longer wordings that begin with them. */
export class SynonymNode {
  readonly outputs: Wording[] = []
  keepsOriginal = false
  private readonly next = new Map<string, SynonymNode>()

  add(input: Wording, output: Wording, keepsOriginal: boolean): void {
    const node = input.reduce<SynonymNode>((parent, word) => {
      const child = parent.next.get(word) ?? new SynonymNode()
      parent.next.set(word, child)
      return child
    }, this)
    node.keepsOriginal ||= keepsOriginal
    if (!node.outputs.some((known) => known.join('\0') === output.join('\0'))) node.outputs.push(output)
  }

  /** The longest wording that the tokens from `first` on begin with. */
  match(tokens: readonly Token[], first: number): { node: SynonymNode; length: number } | undefined {
    let longest: { node: SynonymNode; length: number } | undefined
    let node: SynonymNode | undefined = this
    for (let place = first; node && place < tokens.length; place++) {
      node = node.next.get(tokens[place].term)
      if (node?.outputs.length) longest = { node, length: place + 1 - first }
    }
    return longest
  }
}

/** `a, b => c` or `a, b, c`. */
export function readSolrRules(lines: readonly string[]): WrittenRule[] {
  const entries = (side: string) => splitUnescaped(side, ',').map((entry) => entry.replace(/\\(.)/gs, '$1').trim())
  return lines
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => {
      const [from = '', to, extra] = splitUnescaped(line, '=>')
      if (extra !== undefined) throw illegalArgument(`The synonym rule [${line}] has more than one [=>]`)
      return to === undefined ? { from: entries(line) } : { from: entries(from), to: entries(to) }
    })
}

/** Lines such as `s(100000001,1,'abstain',v,1,0).` Those with the same first number mean the same. */
export function readWordNetRules(lines: readonly string[]): WrittenRule[] {
  const synsets = new Map<string, string[]>()
  for (const line of lines.filter(Boolean)) {
    const [, synset, word] = /^s\((\d+),\d+,'(.*)'[^']*$/.exec(line) ?? []
    if (word === undefined) throw illegalArgument(`The synonym rule [${line}] is not in WordNet's Prolog format`)
    synsets.set(synset, [...(synsets.get(synset) ?? []), word.replaceAll("''", "'")])
  }
  return [...synsets.values()].map((from) => ({ from }))
}

export interface RuleReading {
  /** Whether words that mean the same give one another, and not just the first of them. */
  readonly expands: boolean
  /** Whether an entry that `analyze` throws on is passed over. */
  readonly lenient: boolean
  analyze(text: string): Wording
}

export function compileRules(rules: readonly WrittenRule[], { expands, lenient, analyze }: RuleReading): SynonymNode {
  const read = (text: string): Wording | undefined => {
    try {
      return analyze(text)
    } catch (error) {
      if (lenient && error instanceof EngineError) return undefined
      throw error
    }
  }
  const root = new SynonymNode()
  for (const rule of rules) {
    const inputs = rule.from.map(read)
    const isMutual = !rule.to && expands
    const outputs = rule.to?.map(read) ?? (expands ? inputs : inputs.slice(0, 1))
    for (const input of inputs) {
      for (const output of outputs)
        if (input && output && !(isMutual && input === output)) root.add(input, output, isMutual)
    }
  }
  return root
}
