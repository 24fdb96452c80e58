import { Pattern } from '../library/patterns.js'
import { findConstant } from '../library/registry.js'
import { spendOnItems } from '../runtime/budget.js'
import { JavaArray, JavaMap } from '../runtime/containers.js'
import { javaError, position } from '../runtime/failure.js'
import { asInt } from '../runtime/numbers.js'
import type { Value } from '../runtime/value.js'
import type { Expression, OfKind } from '../syntax/tree.js'
import { compileRead } from './access.js'
import { compileAssignment } from './assignment.js'
import { compileFunctionCall, compileLambda, compileMethodCall, compileReference, compileStaticCall } from './call.js'
import { unknownMember } from './invocation.js'
import { compileBinary, compileConditional, compileUnary } from './operation.js'
import type { Compiled, Evaluate, Frame, Scope } from './scope.js'
import { converted, defaultValue, isInstance } from './types.js'

export function compileExpression(node: Expression, scope: Scope): Compiled {
  const { offset } = node
  position.offset = offset
  scope.size++
  switch (node.kind) {
    case 'literal':
      return constant(node, offset)
    case 'regex':
      return constant({ type: 'Pattern', value: new Pattern(node.pattern, node.flags) }, offset)
    case 'constant': {
      const found = findConstant(node.type, node.name)
      if (!found) throw unknownMember('static field', node.type, node.name)
      return constant(found, offset)
    }
    case 'variable': {
      const { type, slot } = scope.read(node.name, offset)
      return { type, offset, evaluate: (frame) => frame.slots[slot] }
    }
    case 'cast':
      return { type: node.type, offset, evaluate: converted(compileExpression(node.operand, scope), node.type, true) }
    case 'instanceof': {
      const { evaluate } = compileExpression(node.operand, scope)
      return { type: 'boolean', offset, evaluate: (frame) => isInstance(evaluate(frame), node.type) }
    }
    case 'list':
      return { type: 'ArrayList', offset, evaluate: compileItems(node.items, 'def', scope) }
    case 'map':
      return compileMap(node, scope)
    case 'listed-array':
    case 'sized-array':
      return compileArray(node, scope)
    case 'unary':
      return compileUnary(node, scope)
    case 'binary':
      return compileBinary(node, scope)
    case 'conditional':
      return compileConditional(node, scope)
    case 'assignment':
      return compileAssignment(node, scope)
    case 'member':
    case 'index':
      return compileRead(node, scope)
    case 'method':
      return compileMethodCall(node, scope)
    case 'static':
      return compileStaticCall(node, scope)
    case 'function':
      return compileFunctionCall(node, scope)
    case 'lambda':
      return compileLambda(node, scope)
    case 'reference':
      return compileReference(node, scope)
  }
}

function constant({ type, value }: { type: string; value: Value }, offset: number): Compiled {
  return { type, offset, constant: value, evaluate: () => value }
}

function compileItems(nodes: readonly Expression[], type: string, scope: Scope): (frame: Frame) => Value[] {
  const items = nodes.map((node) => converted(compileExpression(node, scope), type))
  return (frame) => {
    spendOnItems(items.length + 1)
    return items.map((item) => item(frame))
  }
}

function compileMap({ entries, offset }: OfKind<Expression, 'map'>, scope: Scope): Compiled {
  const keysAndValues = compileItems(entries.flat(), 'def', scope)
  const evaluate: Evaluate = (frame) => {
    const map = new JavaMap()
    const items = keysAndValues(frame)
    for (let place = 0; place < items.length; place += 2) map.put(items[place], items[place + 1])
    return map
  }
  return { type: 'HashMap', offset, evaluate }
}

function compileArray(node: OfKind<Expression, 'listed-array' | 'sized-array'>, scope: Scope): Compiled {
  const { type, offset } = node
  if (node.kind === 'sized-array') {
    const sizes = compileItems(node.sizes, 'int', scope)
    return { type, offset, evaluate: (frame) => emptyArray(type, sizes(frame).map(asInt)) }
  }
  const itemType = type.slice(0, -2)
  const items = compileItems(node.items, itemType, scope)
  return { type, offset, evaluate: (frame) => new JavaArray(itemType, items(frame)) }
}

function emptyArray(type: string, [length, ...innerSizes]: readonly number[]): JavaArray {
  if (length < 0) throw javaError('negative_array_size_exception', String(length))
  spendOnItems(length + 1)
  const itemType = type.slice(0, -2)
  const item = (): Value => (innerSizes.length > 0 ? emptyArray(itemType, innerSizes) : defaultValue(itemType))
  return new JavaArray(itemType, Array.from({ length }, item))
}
