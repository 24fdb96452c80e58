import { javaError, position } from '../runtime/failure.js'
import { LONG, RANKS, typeOfRank } from '../runtime/numbers.js'
import { applyUnary, BINARY_OPERATORS, type BinaryOperator, concatenate } from '../runtime/operators.js'
import { compileError } from '../syntax/lexer.js'
import type { Expression, OfKind } from '../syntax/tree.js'
import { compileExpression } from './expression.js'
import { methodDispatcher } from './invocation.js'
import type { Compiled, Evaluate, Scope } from './scope.js'
import { converted, isPrimitive, unboxed } from './types.js'

const EQUALITIES = ['==', '!=', '===', '!==']
const ORDERINGS = ['<', '<=', '>', '>=']
const SHIFTS = ['<<', '>>', '>>>']
const BITWISE = ['&', '|', '^', '~']

export function compileCondition(node: Expression, scope: Scope): Evaluate {
  return converted(compileExpression(node, scope), 'boolean')
}

export function compileUnary({ operator, operand, offset }: OfKind<Expression, 'unary'>, scope: Scope): Compiled {
  if (operator === '!') {
    const test = compileCondition(operand, scope)
    return { type: 'boolean', offset, evaluate: (frame) => !test(frame) }
  }
  const inner = compileExpression(operand, scope)
  const evaluate: Evaluate = (frame) => {
    const value = inner.evaluate(frame)
    position.offset = offset
    return applyUnary(operator, value)
  }
  return { type: promotedType(operator, [inner.type], offset), offset, evaluate }
}

export function compileBinary(node: OfKind<Expression, 'binary'>, scope: Scope): Compiled {
  const { operator, offset } = node
  if (operator === '&&' || operator === '||') {
    const first = compileCondition(node.left, scope)
    const second = compileCondition(node.right, scope)
    const evaluate: Evaluate =
      operator === '&&' ? (frame) => first(frame) && second(frame) : (frame) => first(frame) || second(frame)
    return { type: 'boolean', offset, evaluate }
  }
  const left = compileExpression(node.left, scope)
  const right = compileExpression(node.right, scope)
  if (operator === '?:') return elvis(left, right)
  const { type, apply } = resolveOperator(operator, left.type, right.type, offset)
  const { evaluate: first } = left
  const { evaluate: second } = right
  const evaluate: Evaluate = (frame) => {
    const leftValue = first(frame)
    const rightValue = second(frame)
    position.offset = offset
    return apply(leftValue, rightValue)
  }
  return { type, offset, evaluate }
}

function elvis(left: Compiled, right: Compiled): Compiled {
  if (isPrimitive(left.type) || left.constant !== undefined)
    throw compileError(left.offset, 'Extraneous elvis operator. The left side is a constant or a primitive.')
  const evaluate: Evaluate = (frame) => left.evaluate(frame) ?? right.evaluate(frame)
  return { type: left.type === right.type ? left.type : 'def', offset: left.offset, evaluate }
}

/** Where both branches are known to be numbers, both are promoted: `true ? 1 : 2.0` is a double. */
export function compileConditional(node: OfKind<Expression, 'conditional'>, scope: Scope): Compiled {
  const test = compileCondition(node.test, scope)
  const branches = [compileExpression(node.ifTrue, scope), compileExpression(node.ifFalse, scope)]
  const ranks = branches.map(({ type }) => RANKS.get(type) ?? 0)
  const promoted = ranks.includes(0) ? 'def' : typeOfRank(Math.max(...ranks))
  const type = branches[0].type === branches[1].type ? branches[0].type : promoted
  const [ifTrue, ifFalse] = branches.map((branch) => converted(branch, type))
  return { type, offset: node.offset, evaluate: (frame) => (test(frame) ? ifTrue(frame) : ifFalse(frame)) }
}

export function resolveOperator(
  operator: string,
  left: string,
  right: string,
  offset: number,
): { type: string; apply: BinaryOperator } {
  if (operator === '=~' || operator === '==~') return { type: 'boolean', apply: patternTest(operator) }
  const apply = BINARY_OPERATORS[operator]
  const types = [left, right]
  if (types.includes('void')) throw operandError(operator, types, offset)
  if (operator === '+' && types.includes('String')) return { type: 'String', apply: concatenate }
  if (EQUALITIES.includes(operator)) return { type: 'boolean', apply }
  if (operator === '+' && types.includes('def')) return { type: 'def', apply }
  if (BITWISE.includes(operator) && types.includes('boolean')) return { type: 'boolean', apply }
  const type = promotedType(operator, types, offset)
  if (SHIFTS.includes(operator)) return { type: promotedType(operator, [left], offset), apply }
  return { type: ORDERINGS.includes(operator) ? 'boolean' : type, apply }
}

function patternTest(operator: string): BinaryOperator {
  const matcher = methodDispatcher('matcher', 1)
  const test = methodDispatcher(operator === '=~' ? 'find' : 'matches', 0)
  return (text, pattern) => test(matcher(pattern, [text]), [])
}

function promotedType(operator: string, types: readonly string[], offset: number): string {
  const ranks = types.filter((type) => type !== 'def').map((type) => RANKS.get(unboxed(type)) ?? 0)
  const rank = Math.max(...ranks)
  const needsWholeNumbers = SHIFTS.includes(operator) || BITWISE.includes(operator)
  if (ranks.includes(0) || (needsWholeNumbers && rank > LONG)) throw operandError(operator, types, offset)
  return ranks.length < types.length ? 'def' : typeOfRank(rank)
}

function operandError(operator: string, types: readonly string[], offset: number): Error {
  position.offset = offset
  return javaError('class_cast_exception', `Cannot apply [${operator}] to types [${types.join('] and [')}].`)
}
