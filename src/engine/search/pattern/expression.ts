import { EngineError } from '../../errors.js'
import { SearchBudget } from '../budget.js'

export const MAX_CODE_POINT = 0x10ffff

/** A limit on states is not enough, since one state can be huge. Work is counted in characters of keys. */
const MAX_WORK = 100_000_000
const KEY_WORK = 16
const EXPRESSION_BYTES = 160

export function tooComplex(reason: string): EngineError {
  return new EngineError('too_complex_to_determinize_exception', reason)
}

/** Both ends are included. */
export type CharacterRange = readonly [first: number, last: number]

type Shape =
  | { readonly kind: 'empty' }
  | { readonly kind: 'characters'; readonly ranges: readonly CharacterRange[] }
  | { readonly kind: 'sequence'; readonly head: Expression; readonly tail: Expression }
  | { readonly kind: 'repeat'; readonly body: Expression; readonly min: number; readonly max: number }
  | { readonly kind: 'union' | 'intersection'; readonly members: readonly Expression[] }
  | { readonly kind: 'complement'; readonly body: Expression }

/** A regular expression. Those from one {@link Expressions} that are alike are the same object. */
export type Expression = Shape & {
  readonly id: number
  /** Whether it matches the empty string. */
  readonly nullable: boolean
}

/**
 * Builds regular expressions in a normal form, and takes their derivatives (Brzozowski, 1964): the derivative by a
 * character matches what may follow that character. The normal form keeps the number of distinct derivatives finite,
 * so they are the states of a DFA. Unlike an NFA, this handles Lucene's intersection and complement with no more work.
 */
export class Expressions {
  private work = 0
  private readonly known = new Map<string, Expression>()
  readonly emptyString = this.intern('e', true, { kind: 'empty' })
  readonly nothing = this.characters([])
  readonly anyCharacter = this.characters([[0, MAX_CODE_POINT]])
  readonly anyString = this.repeat(this.anyCharacter, 0, Infinity)

  characters(ranges: readonly CharacterRange[]): Expression {
    return this.intern(`c${ranges.join(';')}`, false, { kind: 'characters', ranges })
  }

  sequence(parts: readonly Expression[]): Expression {
    return parts.reduceRight((tail, head) => this.pair(head, tail), this.emptyString)
  }

  repeat(body: Expression, min: number, max: number): Expression {
    if (max === 0 || body === this.emptyString) return this.emptyString
    if (min === 1 && max === 1) return body
    return this.intern(`r${body.id},${min},${max}`, min === 0 || body.nullable, { kind: 'repeat', body, min, max })
  }

  union(members: readonly Expression[]): Expression {
    return this.set('union', members, this.nothing, this.anyString)
  }

  intersection(members: readonly Expression[]): Expression {
    return this.set('intersection', members, this.anyString, this.nothing)
  }

  complement(body: Expression): Expression {
    if (body.kind === 'complement') return body.body
    if (body === this.anyString) return this.nothing
    return body === this.nothing
      ? this.anyString
      : this.intern(`n${body.id}`, !body.nullable, { kind: 'complement', body })
  }

  derivative(expression: Expression, character: number): Expression {
    switch (expression.kind) {
      case 'empty':
        return this.nothing
      case 'characters':
        return expression.ranges.some(([first, last]) => first <= character && character <= last)
          ? this.emptyString
          : this.nothing
      case 'sequence':
        return this.sequenceDerivative(expression, character)
      case 'repeat': {
        const rest = this.repeat(expression.body, Math.max(0, expression.min - 1), expression.max - 1)
        return this.pair(this.derivative(expression.body, character), rest)
      }
      case 'complement':
        return this.complement(this.derivative(expression.body, character))
      default:
        return this[expression.kind](expression.members.map((member) => this.derivative(member, character)))
    }
  }

  private sequenceDerivative(sequence: Expression, character: number): Expression {
    const ways: Expression[] = []
    let rest = sequence
    for (; rest.kind === 'sequence'; rest = rest.tail) {
      ways.push(this.pair(this.derivative(rest.head, character), rest.tail))
      if (!rest.head.nullable) return this.union(ways)
    }
    return this.union([...ways, this.derivative(rest, character)])
  }

  private pair(head: Expression, tail: Expression): Expression {
    if (head === this.nothing || tail === this.nothing) return this.nothing
    if (head === this.emptyString) return tail
    if (tail === this.emptyString) return head
    return this.intern(`s${head.id},${tail.id}`, head.nullable && tail.nullable, { kind: 'sequence', head, tail })
  }

  private set(
    kind: 'union' | 'intersection',
    given: readonly Expression[],
    neutral: Expression,
    absorbing: Expression,
  ): Expression {
    const distinct = new Set(given.flatMap((member) => (member.kind === kind ? member.members : member)))
    if (distinct.has(absorbing)) return absorbing
    distinct.delete(neutral)
    const members = [...distinct].sort((left, right) => left.id - right.id)
    if (members.length < 2) return members[0] ?? neutral
    const nullable =
      kind === 'union' ? members.some((member) => member.nullable) : members.every((member) => member.nullable)
    return this.intern(`${kind}${members.map((member) => member.id)}`, nullable, { kind, members })
  }

  private intern(key: string, nullable: boolean, shape: Shape): Expression {
    this.work += KEY_WORK + key.length
    if (this.work > MAX_WORK) throw tooComplex('The pattern takes too much work to match. Make it simpler.')
    SearchBudget.current?.tick()
    let expression = this.known.get(key)
    if (!expression) {
      SearchBudget.current?.gather(EXPRESSION_BYTES + 2 * key.length)
      expression = { ...shape, id: this.known.size, nullable }
      this.known.set(key, expression)
    }
    return expression
  }
}
