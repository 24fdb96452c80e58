import { Int } from '../runtime/value.js'
import { numberLiteral } from './number-literal.js'
import type { TokenStream } from './token-stream.js'
import type { Block, Expression } from './tree.js'

/** From the loosest to the tightest. */
const LEVELS = [
  '?:',
  '||',
  '&&',
  '|',
  '^',
  '&',
  '== != === !==',
  'instanceof',
  '< <= > >=',
  '<< >> >>>',
  '=~ ==~',
  '+ -',
  '* / %',
]
const PRECEDENCE = new Map(LEVELS.flatMap((level, place) => level.split(' ').map((operator) => [operator, place])))
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>>?)?=$/

export class ExpressionParser {
  /** @param block Reads the body of a lambda. */
  constructor(
    private readonly tokens: TokenStream,
    private readonly block: () => Block,
  ) {}

  expression(): Expression {
    const { tokens } = this
    return tokens.nested(() => {
      const left = this.binary(0)
      const { offset, text, kind } = tokens.peek()
      if (tokens.take('?')) {
        const ifTrue = this.expression()
        tokens.expect(':')
        return { kind: 'conditional', test: left, ifTrue, ifFalse: this.expression(), offset: left.offset }
      }
      const assignment = kind === 'symbol' && ASSIGNMENT.exec(text)
      if (!assignment) return left
      tokens.next()
      return {
        kind: 'assignment',
        operator: assignment[1],
        target: left,
        value: this.expression(),
        givesOld: false,
        offset,
      }
    })
  }

  private binary(least: number): Expression {
    const { tokens } = this
    let left = this.unary()
    for (;;) {
      const { text: operator, kind } = tokens.peek()
      const { offset } = left
      const precedence = kind === 'string' ? undefined : PRECEDENCE.get(operator)
      if (precedence === undefined || precedence < least) return left
      tokens.next()
      left =
        operator === 'instanceof'
          ? { kind: 'instanceof', type: tokens.type(), operand: left, offset }
          : { kind: 'binary', operator, left, right: this.binary(precedence + 1), offset }
    }
  }

  private unary(): Expression {
    const { tokens } = this
    const { offset, text: operator } = tokens.peek()
    const operand = (): Expression => tokens.nested(() => this.unary())
    if (tokens.take('++') || tokens.take('--')) return increment(operator, operand(), false)
    if (tokens.sees('-') && tokens.peek(1).kind === 'number') {
      tokens.next()
      return numberLiteral(tokens.next(), true)
    }
    if (['+', '-', '!', '~'].some((symbol) => tokens.take(symbol)))
      return { kind: 'unary', operator, operand: operand(), offset }
    const castType = tokens.sees('(') ? tokens.peekType(1) : undefined
    if (castType && tokens.sees(')', castType.length + 1)) {
      tokens.next()
      const type = tokens.type()
      tokens.next()
      return { kind: 'cast', type, operand: operand(), offset }
    }
    const chain = this.chain()
    return tokens.sees('++') || tokens.sees('--') ? increment(tokens.next().text, chain, true) : chain
  }

  private chain(): Expression {
    const { tokens } = this
    let target = this.primary()
    for (;;) {
      const { offset } = tokens.peek()
      const nullSafe = tokens.take('?.')
      if (nullSafe || tokens.take('.')) {
        const name = this.memberName()
        target = tokens.take('(')
          ? { kind: 'method', target, name, nullSafe, inputs: this.inputs(), offset }
          : { kind: 'member', target, name, nullSafe, offset }
      } else if (tokens.take('[')) {
        target = { kind: 'index', target, index: this.closedBy(']'), offset }
      } else return target
    }
  }

  private memberName(): string {
    const { kind } = this.tokens.peek()
    if (kind !== 'word' && kind !== 'number') throw this.tokens.unexpected('a name')
    return this.tokens.next().text
  }

  private primary(): Expression {
    const { tokens } = this
    const { offset } = tokens.peek()
    const literal = this.literal()
    if (literal) return literal
    if (tokens.take('(')) return this.closedBy(')')
    if (tokens.take('[')) return this.collection(offset)
    if (tokens.take('new')) return this.construction(offset)
    if (tokens.peekType()) return this.staticMember()
    if (!tokens.seesName()) throw tokens.unexpected('a value')
    const name = tokens.name()
    return tokens.take('(')
      ? { kind: 'function', name, inputs: this.inputs(), offset }
      : { kind: 'variable', name, offset }
  }

  private literal(): Expression | undefined {
    const { tokens } = this
    const { kind, text, offset } = tokens.peek()
    if (kind === 'number') return numberLiteral(tokens.next(), false)
    if (kind === 'string') return { kind: 'literal', type: 'String', value: tokens.next().text, offset }
    if (kind === 'regex') {
      const end = tokens.next().text.lastIndexOf('/')
      return { kind: 'regex', pattern: text.slice(1, end), flags: text.slice(end + 1), offset }
    }
    if (tokens.take('null')) return { kind: 'literal', type: 'null', value: null, offset }
    if (tokens.take('true') || tokens.take('false'))
      return { kind: 'literal', type: 'boolean', value: text === 'true', offset }
    return undefined
  }

  private staticMember(): Expression {
    const { tokens } = this
    const type = tokens.type()
    const { offset } = tokens.peek()
    tokens.expect('.')
    const name = this.memberName()
    return tokens.take('(')
      ? { kind: 'static', type, name, inputs: this.inputs(), offset }
      : { kind: 'constant', type, name, offset }
  }

  /** What follows `[`: a list or a map. */
  private collection(offset: number): Expression {
    const { tokens } = this
    if (tokens.take(']')) return { kind: 'list', items: [], offset }
    const entries: [Expression, Expression][] = []
    if (!tokens.take(':')) {
      const items = [this.expression()]
      while (tokens.take(',')) items.push(this.expression())
      if (items.length > 1 || !tokens.sees(':')) {
        tokens.expect(']')
        return { kind: 'list', items, offset }
      }
      for (let key: Expression | false = items[0]; key; key = tokens.take(',') && this.expression()) {
        tokens.expect(':')
        entries.push([key, this.expression()])
      }
    }
    tokens.expect(']')
    return { kind: 'map', entries, offset }
  }

  /** What follows `new`. */
  private construction(offset: number): Expression {
    const { tokens } = this
    const type = tokens.type()
    if (type.endsWith('[]')) {
      tokens.expect('{')
      return { kind: 'listed-array', type, items: tokens.listUntil('}', () => this.expression()), offset }
    }
    const sizes: Expression[] = []
    while (tokens.take('[')) sizes.push(this.closedBy(']'))
    if (sizes.length > 0) return { kind: 'sized-array', type: type + '[]'.repeat(sizes.length), sizes, offset }
    tokens.expect('(')
    return { kind: 'static', type, name: 'new', inputs: this.inputs(), offset }
  }

  closedBy(closer: string): Expression {
    const inner = this.expression()
    this.tokens.expect(closer)
    return inner
  }

  private inputs(): Expression[] {
    return this.tokens.listUntil(')', () => this.lambda() ?? this.reference() ?? this.expression())
  }

  private lambda(): Expression | undefined {
    const { tokens } = this
    const { offset } = tokens.peek()
    let last = 0
    if (tokens.sees('(')) {
      do last++
      while (tokens.seesName(last) || [',', '.', '[', ']'].some((symbol) => tokens.sees(symbol, last)))
    }
    if (!tokens.sees('->', last + 1)) return undefined
    const parameters = tokens.take('(') ? tokens.listUntil(')', () => tokens.declared()) : [tokens.declared()]
    tokens.expect('->')
    const body: Block = tokens.sees('{') ? this.block() : [{ kind: 'expression', value: this.expression(), offset }]
    return { kind: 'lambda', parameters, body, offset }
  }

  private reference(): Expression | undefined {
    const { tokens } = this
    const { offset } = tokens.peek()
    const type = tokens.peekType()
    if (!tokens.sees('::', type?.length ?? 1)) return undefined
    const owner = type ? tokens.type() : tokens.next().text
    tokens.next()
    return { kind: 'reference', owner, name: this.memberName(), offset }
  }
}

function increment(symbol: string, target: Expression, givesOld: boolean): Expression {
  const { offset } = target
  const value: Expression = { kind: 'literal', type: 'int', value: new Int(1), offset }
  return { kind: 'assignment', operator: symbol[0], target, value, givesOld, offset }
}
