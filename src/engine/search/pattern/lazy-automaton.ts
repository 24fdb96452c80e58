import { DEAD, type TermAutomaton } from '../../segment/term-dictionary.js'
import { SearchBudget } from '../budget.js'
import { type Expression, type Expressions, tooComplex } from './expression.js'

/** Elasticsearch's default for `max_determinized_states`. */
const DEFAULT_MAX_STATES = 10_000

/** A DFA whose states are made as terms reach them. Each character costs one lookup: no pattern can make it backtrack. */
export class LazyAutomaton implements TermAutomaton {
  readonly start = 0
  private readonly states: Expression[] = []
  private readonly transitions: Map<number, number>[] = []
  private readonly stateOf = new Map<Expression, number>()

  constructor(
    private readonly expressions: Expressions,
    pattern: Expression,
    private readonly maxStates = DEFAULT_MAX_STATES,
  ) {
    this.addState(pattern)
  }

  step(state: number, codePoint: number): number {
    SearchBudget.current?.tick()
    let next = this.transitions[state].get(codePoint)
    if (next === undefined) {
      const rest = this.expressions.derivative(this.states[state], codePoint)
      next = rest === this.expressions.nothing ? DEAD : (this.stateOf.get(rest) ?? this.addState(rest))
      this.transitions[state].set(codePoint, next)
    }
    return next
  }

  accepts(state: number): boolean {
    return this.states[state].nullable
  }

  private addState(expression: Expression): number {
    if (this.states.length > this.maxStates) {
      throw tooComplex(`The pattern needs more than ${this.maxStates} states. Make it simpler.`)
    }
    this.stateOf.set(expression, this.states.length)
    this.transitions.push(new Map())
    return this.states.push(expression) - 1
  }
}
