/** A regular expression over character classes. A number matches one character that has any of those traits. */
export type Pattern =
  | number
  | { readonly kind: 'sequence' | 'either'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'repeat'; readonly part: Pattern }

export const sequence = (...parts: Pattern[]): Pattern => ({ kind: 'sequence', parts })
export const either = (...parts: Pattern[]): Pattern => ({ kind: 'either', parts })
export const anyNumberOf = (part: Pattern): Pattern => ({ kind: 'repeat', part })
export const oneOrMore = (part: Pattern): Pattern => sequence(part, anyNumberOf(part))
export const optional = (part: Pattern): Pattern => either(part, sequence())

export interface TokenRule {
  readonly type: string
  readonly pattern: Pattern
}

/** A state of the nondeterministic automaton. One without traits leads on without reading a character. */
interface Step {
  readonly id: number
  readonly traits: number
  readonly next: Step[]
  readonly type?: string
}

export const DEAD = 0
export const START = 1
const UNKNOWN = -1

/** A deterministic automaton for a list of rules. Its states are made when text first leads to them. */
export class TokenAutomaton {
  /** For each state, the type of the first rule that has matched there. */
  readonly types: (string | undefined)[] = []
  private readonly transitions: number[] = []
  private readonly states: Step[][] = []
  private readonly stateNumbers = new Map<string, number>()
  private stepCount = 0

  constructor(
    rules: readonly TokenRule[],
    private readonly classTraits: readonly number[],
  ) {
    this.stateFor([])
    this.stateFor(rules.map((rule) => this.compile(rule.pattern, this.step(0, [], rule.type))))
  }

  next(state: number, characterClass: number): number {
    const known = this.transitions[state * this.classTraits.length + characterClass]
    return known === UNKNOWN ? this.discover(state, characterClass) : known
  }

  private discover(state: number, characterClass: number): number {
    const matching = this.states[state].filter((step) => step.traits & this.classTraits[characterClass])
    const target = this.stateFor(matching.flatMap((step) => step.next))
    this.transitions[state * this.classTraits.length + characterClass] = target
    return target
  }

  private stateFor(entered: Step[]): number {
    const reached = new Set(entered)
    for (const step of reached) {
      if (step.traits === 0) for (const next of step.next) reached.add(next)
    }
    const steps = [...reached].filter((step) => step.traits || step.type).sort((left, right) => left.id - right.id)
    const key = steps.map((step) => step.id).join()
    const known = this.stateNumbers.get(key)
    if (known !== undefined) return known

    this.stateNumbers.set(key, this.states.length)
    this.types.push(steps.find((step) => step.type)?.type)
    this.transitions.push(...this.classTraits.map(() => UNKNOWN))
    return this.states.push(steps) - 1
  }

  /** Returns the first step of the pattern, whose last steps lead to `after`. */
  private compile(pattern: Pattern, after: Step): Step {
    if (typeof pattern === 'number') return this.step(pattern, [after])
    if (pattern.kind === 'repeat') {
      const loop = this.step(0, [after])
      loop.next.push(this.compile(pattern.part, loop))
      return loop
    }
    if (pattern.kind === 'sequence')
      return pattern.parts.reduceRight<Step>((next, part) => this.compile(part, next), after)
    const choices = pattern.parts.map((part) => this.compile(part, after))
    return this.step(0, choices)
  }

  private step(traits: number, next: Step[], type?: string): Step {
    return { id: this.stepCount++, traits, next, type }
  }
}
