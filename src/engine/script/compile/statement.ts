import { EngineError } from '../../errors.js'
import { Thrown } from '../library/exceptions.js'
import { LIMIT_ERROR, spend, spendOnException } from '../runtime/budget.js'
import { nullError, position } from '../runtime/failure.js'
import { compileError } from '../syntax/lexer.js'
import type { Block, Expression, OfKind, Statement } from '../syntax/tree.js'
import { compileExpression } from './expression.js'
import { compileEach, compileLoop } from './loop.js'
import { compileCondition } from './operation.js'
import type { Evaluate, Frame, Scope } from './scope.js'
import { converted, defaultValue, isInstance } from './types.js'

/** How a statement ended, if not by reaching its end. */
export type Jump = 'break' | 'continue' | 'return' | undefined

export type Execute = (frame: Frame) => Jump

const HAS_EFFECT: readonly Expression['kind'][] = ['assignment', 'method', 'static', 'function']

/** An expression that comes last is the result, as if `return` stood before it. */
export function compileRoutine(body: Block, scope: Scope): Evaluate {
  const { returns } = scope.routine
  const execute = compileBlock(body, scope, returns !== 'void')
  const fallback = defaultValue(returns)
  return (frame) => (execute(frame) === 'return' ? frame.result : fallback)
}

export function compileBlock(block: Block, outer: Scope, returnsLast = false): Execute {
  const scope = outer.inner()
  const statements = block.map((statement, place) => {
    if (place > 0 && alwaysJumps(block[place - 1])) throw compileError(statement.offset, 'Unreachable statement.')
    return compileStatement(statement, scope, returnsLast && place === block.length - 1)
  })
  const size = scope.size + statements.length
  return (frame) => {
    spend(size)
    for (const execute of statements) {
      const jump = execute(frame)
      if (jump) return jump
    }
    return undefined
  }
}

/** A loop gets the benefit of the doubt, since it may be one that only a `return` ends. */
export function givesResult(block: Block): boolean {
  const last = block.at(-1)
  if (last?.kind === 'if') return givesResult(last.ifTrue) && givesResult(last.ifFalse)
  if (last?.kind === 'try') return [last, ...last.handlers].every(({ body }) => givesResult(body))
  return last !== undefined && ['return', 'throw', 'expression', 'loop'].includes(last.kind)
}

/** Whether what follows the statement is never reached. */
function alwaysJumps(statement: Statement | undefined): boolean {
  switch (statement?.kind) {
    case 'return':
    case 'throw':
    case 'break':
    case 'continue':
      return true
    case 'if':
      return alwaysJumps(statement.ifTrue.at(-1)) && alwaysJumps(statement.ifFalse.at(-1))
    case 'try':
      return [statement, ...statement.handlers].every(({ body }) => alwaysJumps(body.at(-1)))
    default:
      return false
  }
}

export function compileStatement(node: Statement, scope: Scope, returnsLast = false): Execute {
  switch (node.kind) {
    case 'expression':
      return compileEffect(node.value, scope, returnsLast)
    case 'declaration':
      return compileDeclaration(node, scope)
    case 'if': {
      const test = compileCondition(node.test, scope)
      const ifTrue = compileBlock(node.ifTrue, scope, returnsLast)
      const ifFalse = compileBlock(node.ifFalse, scope, returnsLast)
      return (frame) => (test(frame) ? ifTrue(frame) : ifFalse(frame))
    }
    case 'loop':
      return compileLoop(node, scope)
    case 'each':
      return compileEach(node, scope)
    case 'return':
      return compileReturn(node, scope)
    case 'break':
    case 'continue': {
      const { kind } = node
      if (!scope.inLoop) throw compileError(node.offset, `[${kind}] is outside of a loop.`)
      return () => kind
    }
    case 'throw':
      return compileThrow(node.value, node.offset, scope)
    case 'try':
      return compileTry(node, scope, returnsLast)
  }
}

function compileEffect(node: Expression, scope: Scope, isResult: boolean): Execute {
  const compiled = compileExpression(node, scope)
  if (isResult && compiled.type !== 'void') return returning(converted(compiled, scope.routine.returns))
  if (!HAS_EFFECT.includes(node.kind)) throw compileError(node.offset, 'not a statement: result not used')
  const { evaluate } = compiled
  return (frame) => void evaluate(frame)
}

function compileReturn({ value, offset }: OfKind<Statement, 'return'>, scope: Scope): Execute {
  const { returns } = scope.routine
  if (value) return returning(converted(compileExpression(value, scope), returns))
  if (returns !== 'void' && !scope.routine.isLambda)
    throw compileError(offset, `[return] needs a value of type [${returns}].`)
  return returning(() => null)
}

function returning(evaluate: Evaluate): Execute {
  return (frame) => {
    frame.result = evaluate(frame)
    return 'return'
  }
}

function compileDeclaration({ variables }: OfKind<Statement, 'declaration'>, scope: Scope): Execute {
  const declared = variables.map((variable) => {
    const { type, value } = variable
    const evaluate = value ? converted(compileExpression(value, scope), type) : () => defaultValue(type)
    return { evaluate, slot: scope.declare(variable).slot }
  })
  return (frame) => {
    for (const { slot, evaluate } of declared) frame.slots[slot] = evaluate(frame)
    return undefined
  }
}

function compileThrow(node: Expression, offset: number, scope: Scope): Execute {
  const evaluate = converted(compileExpression(node, scope), 'Exception')
  return (frame) => {
    const thrown = evaluate(frame)
    position.offset = offset
    throw thrown instanceof Thrown ? thrown.error : nullError('throw')
  }
}

function compileTry(node: OfKind<Statement, 'try'>, scope: Scope, returnsLast: boolean): Execute {
  const attempt = compileBlock(node.body, scope, returnsLast)
  const handlers = node.handlers.map(({ variable, body }) => {
    const inner = scope.inner()
    return { type: variable.type, slot: inner.declare(variable).slot, execute: compileBlock(body, inner, returnsLast) }
  })
  return (frame) => {
    try {
      return attempt(frame)
    } catch (error) {
      if (!(error instanceof EngineError) || error.type === LIMIT_ERROR) throw error
      spendOnException()
      const thrown = Thrown.caught(error)
      const handler = handlers.find(({ type }) => isInstance(thrown, type))
      if (!handler) throw error
      frame.slots[handler.slot] = thrown
      return handler.execute(frame)
    }
  }
}
