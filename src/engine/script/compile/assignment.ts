import { position } from '../runtime/failure.js'
import { castLike } from '../runtime/numbers.js'
import type { BinaryOperator } from '../runtime/operators.js'
import { compileError } from '../syntax/lexer.js'
import type { Expression, OfKind } from '../syntax/tree.js'
import { compileAccess } from './access.js'
import { compileExpression } from './expression.js'
import { resolveOperator } from './operation.js'
import type { Compiled, Evaluate, Scope } from './scope.js'
import { checkConvertible, conversionTo, converted } from './types.js'

type Assignment = OfKind<Expression, 'assignment'>

export function compileAssignment(node: Assignment, scope: Scope): Compiled {
  const { target, offset, givesOld } = node
  if (target.kind === 'variable') return assignVariable(node, target, scope)
  if (target.kind !== 'index' && (target.kind !== 'member' || target.nullSafe))
    throw compileError(offset, 'invalid assignment: the left side cannot be assigned a value')
  const { type, owner, key, read, write } = compileAccess(target, scope)
  const { value, combine } = compileChange(node, type, scope)
  const evaluate: Evaluate = (frame) => {
    const container = owner(frame)
    const name = key(frame)
    position.offset = target.offset
    const old = combine ? read(container, name) : null
    const result = combine ? combine(old, value(frame)) : value(frame)
    position.offset = target.offset
    write(container, name, result)
    return givesOld ? old : result
  }
  return { type, offset, evaluate }
}

function assignVariable(node: Assignment, { name, offset }: OfKind<Expression, 'variable'>, scope: Scope): Compiled {
  const { type, slot, readOnly, routine } = scope.read(name, offset)
  // A lambda has only copies of the variables around it.
  if (readOnly || routine !== scope.routine) throw compileError(offset, `Variable [${name}] is read-only.`)
  const { value, combine } = compileChange(node, type, scope)
  const { givesOld } = node
  const evaluate: Evaluate = (frame) => {
    const old = frame.slots[slot]
    const result = combine ? combine(old, value(frame)) : value(frame)
    frame.slots[slot] = result
    return givesOld ? old : result
  }
  return { type, offset, evaluate }
}

/** As in Java, `x += y` casts its result back to the type of `x`. For a `def`, that is the type of what it holds. */
function compileChange(node: Assignment, type: string, scope: Scope): { value: Evaluate; combine?: BinaryOperator } {
  const { operator, offset } = node
  const right = compileExpression(node.value, scope)
  if (operator === undefined) return { value: converted(right, type) }
  const { type: resultType, apply } = resolveOperator(operator, type, right.type, offset)
  checkConvertible({ type: resultType, offset, evaluate: right.evaluate }, type, true)
  const convert = conversionTo(type, true)
  const combine: BinaryOperator = (old, change) => {
    position.offset = offset
    const result = apply(old, change)
    return type === 'def' ? castLike(old, result) : convert(result)
  }
  return { value: right.evaluate, combine }
}
