import type { AnalyzedText, Token } from '../analyzer.js'

/** How many positions a token lies after the one before it. The first counts from -1. */
export function stepTo(tokens: readonly Token[], place: number): number {
  return tokens[place].position - (place === 0 ? -1 : tokens[place - 1].position)
}

/** How many removed words follow the last token. */
export function trailingGap({ tokens, positionCount }: AnalyzedText): number {
  return Math.max(0, positionCount - 1 - (tokens.at(-1)?.position ?? -1))
}

/** Numbers the output of a filter that adds or drops positions. */
export class TokenWriter {
  position = -1
  private readonly tokens: Token[] = []

  constructor(private readonly input: AnalyzedText) {}

  add(token: Token, step: number): void {
    this.position = Math.max(0, this.position + step)
    this.tokens.push({ ...token, position: this.position })
  }

  finish(ignoresGraph = false): AnalyzedText {
    const { input, tokens } = this
    const positionCount = this.position + 1 + trailingGap(input)
    return { ...input, tokens, positionCount, ignoresGraph: ignoresGraph || input.ignoresGraph }
  }
}
