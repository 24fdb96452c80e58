import { LIMIT_ERROR, spend, spendOnStep } from '../runtime/budget.js'
import { itemsOf } from '../runtime/containers.js'
import { javaError, position } from '../runtime/failure.js'
import type { OfKind, Statement } from '../syntax/tree.js'
import { compileExpression } from './expression.js'
import { compileCondition } from './operation.js'
import type { Frame, Scope } from './scope.js'
import { compileBlock, compileStatement, type Execute } from './statement.js'
import { conversionTo } from './types.js'

/** Painless's limit, for all the loops of one call together. */
const MAX_LOOP_TURNS = 1_000_000

export function compileLoop(node: OfKind<Statement, 'loop'>, outer: Scope): Execute {
  const scope = outer.inner(true)
  const start = node.start && compileStatement(node.start, scope)
  const test = node.test ? compileCondition(node.test, scope) : () => true
  const step = node.step && compileStatement(node.step, scope)
  const body = compileBlock(node.body, scope)
  const { offset, testsFirst } = node
  return (frame) => {
    start?.(frame)
    for (let goesOn = !testsFirst || test(frame); goesOn; goesOn = test(frame)) {
      countTurn(frame, offset)
      spend(scope.size)
      const jump = body(frame)
      if (jump === 'break') break
      if (jump === 'return') return jump
      step?.(frame)
    }
    return undefined
  }
}

export function compileEach(node: OfKind<Statement, 'each'>, outer: Scope): Execute {
  const { offset, variable } = node
  const collection = compileExpression(node.items, outer)
  const scope = outer.inner(true)
  const { slot } = scope.declare(variable)
  const convert = conversionTo(variable.type, true)
  const body = compileBlock(node.body, scope)
  return (frame) => {
    const value = collection.evaluate(frame)
    position.offset = collection.offset
    const items = itemsOf(value)
    const { length } = items
    // As in Java, a list that has shrunk to the place reached just ends, and any other change of size is an error.
    for (let place = 0; place !== items.length; place++) {
      countTurn(frame, offset)
      if (items.length !== length)
        throw javaError('concurrent_modification_exception', 'The list changed during the loop')
      frame.slots[slot] = convert(items[place])
      const jump = body(frame)
      if (jump === 'break') break
      if (jump === 'return') return jump
    }
    return undefined
  }
}

function countTurn(frame: Frame, offset: number): void {
  position.offset = offset
  spendOnStep()
  if (++frame.loopTurns >= MAX_LOOP_TURNS)
    throw javaError(LIMIT_ERROR, 'The maximum number of statements that can be executed in a loop has been reached.')
}
