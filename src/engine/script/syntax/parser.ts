import { ExpressionParser } from './expression-parser.js'
import { TokenStream } from './token-stream.js'
import type { Block, Declared, Expression, FunctionTree, ScriptTree, Statement } from './tree.js'

export function parse(source: string): ScriptTree {
  return new Parser(new TokenStream(source)).script()
}

class Parser {
  private readonly expressions: ExpressionParser

  constructor(private readonly tokens: TokenStream) {
    this.expressions = new ExpressionParser(tokens, () => this.block())
  }

  script(): ScriptTree {
    const { tokens } = this
    const functions: FunctionTree[] = []
    while (tokens.seesDeclaration() && tokens.sees('(', (tokens.peekType()?.length ?? 1) + 1)) {
      const declared = tokens.declared()
      tokens.expect('(')
      functions.push({ ...declared, parameters: tokens.listUntil(')', () => tokens.declared()), body: this.block() })
    }
    const body: Statement[] = []
    do body.push(this.statement())
    while (tokens.peek().kind !== 'end')
    return { functions, body }
  }

  private block(): Block {
    const statements: Statement[] = []
    this.tokens.expect('{')
    while (!this.tokens.take('}')) statements.push(this.statement(true))
    return statements
  }

  private body(): Block {
    return this.tokens.sees('{') ? this.block() : [this.statement()]
  }

  private loopBody(): Block {
    return this.tokens.take(';') ? [] : this.body()
  }

  /** @param inBlock The last statement of a block needs no semicolon, nor does that of the script. */
  private statement(inBlock = false): Statement {
    const { tokens } = this
    const { offset } = tokens.peek()
    return tokens.nested(() => {
      if (tokens.take('if')) {
        const test = this.condition()
        return { kind: 'if', test, ifTrue: this.body(), ifFalse: tokens.take('else') ? this.body() : [], offset }
      }
      if (tokens.take('while'))
        return { kind: 'loop', test: this.condition(), testsFirst: true, body: this.loopBody(), offset }
      if (tokens.take('for')) return this.forLoop(offset)
      if (tokens.take('try')) return this.tryCatch(offset)
      const statement = this.simpleStatement()
      if (!this.atStatementEnd() || (tokens.sees('}') && !inBlock)) throw tokens.unexpected('[;]')
      tokens.take(';')
      return statement
    })
  }

  private atStatementEnd(): boolean {
    return this.tokens.sees(';') || this.tokens.sees('}') || this.tokens.peek().kind === 'end'
  }

  private simpleStatement(): Statement {
    const { tokens, expressions } = this
    const { offset } = tokens.peek()
    if (tokens.take('break')) return { kind: 'break', offset }
    if (tokens.take('continue')) return { kind: 'continue', offset }
    if (tokens.take('throw')) return { kind: 'throw', value: expressions.expression(), offset }
    if (tokens.take('return'))
      return { kind: 'return', value: this.atStatementEnd() ? undefined : expressions.expression(), offset }
    if (!tokens.take('do')) return this.declarationOrExpression()
    const body = this.block()
    tokens.expect('while')
    return { kind: 'loop', test: this.condition(), testsFirst: false, body, offset }
  }

  private declarationOrExpression(): Statement {
    const { tokens, expressions } = this
    const { offset } = tokens.peek()
    if (!tokens.seesDeclaration()) return { kind: 'expression', value: expressions.expression(), offset }
    const type = tokens.type()
    const variables: (Declared & { value: Expression | undefined })[] = []
    do {
      const declared = { type, offset: tokens.peek().offset, name: tokens.name() }
      variables.push({ ...declared, value: tokens.take('=') ? expressions.expression() : undefined })
    } while (tokens.take(','))
    return { kind: 'declaration', variables, offset }
  }

  private condition(): Expression {
    this.tokens.expect('(')
    return this.expressions.closedBy(')')
  }

  private forLoop(offset: number): Statement {
    const { tokens, expressions } = this
    tokens.expect('(')
    if (tokens.sees('in', 1) || (tokens.seesDeclaration() && tokens.sees(':', (tokens.peekType()?.length ?? 1) + 1))) {
      const variable = tokens.declared()
      tokens.next()
      return { kind: 'each', variable, items: expressions.closedBy(')'), body: this.body(), offset }
    }
    const start = tokens.sees(';') ? undefined : this.declarationOrExpression()
    tokens.expect(';')
    const test = tokens.take(';') ? undefined : expressions.closedBy(';')
    const step: Statement | undefined = tokens.take(')')
      ? undefined
      : { kind: 'expression', offset: tokens.peek().offset, value: expressions.closedBy(')') }
    return { kind: 'loop', start, test, step, testsFirst: true, body: this.loopBody(), offset }
  }

  private tryCatch(offset: number): Statement {
    const { tokens } = this
    const body = this.block()
    const handlers: { variable: Declared; body: Block }[] = []
    do {
      tokens.expect('catch')
      tokens.expect('(')
      const variable = { type: tokens.type(), offset: tokens.peek().offset, name: tokens.name() }
      tokens.expect(')')
      handlers.push({ variable, body: this.block() })
    } while (tokens.sees('catch'))
    return { kind: 'try', body, handlers, offset }
  }
}
