import { findMethod, findStatic, isTypeName, type Method } from '../library/registry.js'
import { spendOnCall, spendOnItems, spendOnStep } from '../runtime/budget.js'
import { javaError, position } from '../runtime/failure.js'
import { Lambda, type Value } from '../runtime/value.js'
import { compileError } from '../syntax/lexer.js'
import type { Expression, OfKind } from '../syntax/tree.js'
import { compileExpression } from './expression.js'
import { type Invoke, invoker, methodDispatcher, NO_INPUTS, unknownMember } from './invocation.js'
import { type Compiled, type Evaluate, Frame, Scope, type UserFunction } from './scope.js'
import { compileRoutine } from './statement.js'
import { boxed, checkConvertible, conversionTo } from './types.js'

export function compileMethodCall(node: OfKind<Expression, 'method'>, scope: Scope): Compiled {
  const { name, inputs, nullSafe, offset } = node
  const target = compileExpression(node.target, scope)
  const known = findMethod(boxed(target.type), name, inputs.length)
  position.offset = offset
  if (!known && target.type !== 'def') throw unknownMember('member method', target.type, `${name}/${inputs.length}`)
  const values = compileInputs(inputs, known?.parameters, scope)
  const evaluate = calling(methodDispatcher(name, inputs.length), target.evaluate, values, offset, nullSafe)
  return { type: known && !nullSafe && target.type !== 'def' ? known.returns : 'def', offset, evaluate }
}

export function compileStaticCall(
  { type, name, inputs, offset }: OfKind<Expression, 'static'>,
  scope: Scope,
): Compiled {
  const method = findStatic(type, name, inputs.length)
  position.offset = offset
  if (!method) throw unknownMember('static method', type, `${name}/${inputs.length}`)
  const values = compileInputs(inputs, method.parameters, scope)
  return { type: method.returns, offset, evaluate: calling(invoker(method, true), () => null, values, offset) }
}

/** One of the script's own functions, or of those that scoring scripts are given. */
export function compileFunctionCall({ name, inputs, offset }: OfKind<Expression, 'function'>, scope: Scope): Compiled {
  const own = scope.routine.functions.get(`${name}/${inputs.length}`)
  if (own) {
    const values = compileInputs(inputs, own.parameters, scope)
    return { type: own.returns, offset, evaluate: calling(functionInvoker(own), () => null, values, offset) }
  }
  const given: Method | undefined = scope.routine.scores ? findMethod('ScoreScript', name, inputs.length) : undefined
  if (!given) throw compileError(offset, `Unknown call [${name}] with [${inputs.length}] arguments.`)
  const doc = compileExpression({ kind: 'variable', name: 'doc', offset }, scope).evaluate
  const values = compileInputs(inputs, given.parameters, scope)
  return { type: given.returns, offset, evaluate: calling(invoker(given, false), doc, values, offset) }
}

function compileInputs(nodes: readonly Expression[], types: readonly string[] | undefined, scope: Scope): Evaluate[] {
  return nodes.map((node, place) => {
    const input = compileExpression(node, scope)
    checkConvertible(input, types?.[place] ?? 'def')
    return input.evaluate
  })
}

function calling(
  invoke: Invoke,
  target: Evaluate,
  inputs: readonly Evaluate[],
  offset: number,
  nullSafe = false,
): Evaluate {
  return (frame) => {
    const receiver = target(frame)
    if (nullSafe && receiver === null) return null
    const values = inputs.length === 0 ? NO_INPUTS : inputs.map((input) => input(frame))
    position.offset = offset
    spendOnStep()
    return invoke(receiver, values)
  }
}

function functionInvoker(own: UserFunction): Invoke {
  const conversions = own.parameters.map((type) => conversionTo(type))
  return (_receiver, inputs) => {
    spendOnCall()
    return own.run(new Frame(conversions.map((convert, place) => convert(inputs[place]))))
  }
}

export function compileLambda({ parameters, body, offset }: OfKind<Expression, 'lambda'>, scope: Scope): Compiled {
  const inner = new Scope({ ...scope.routine, returns: 'def', isLambda: true }, scope)
  const bound = parameters.map((declared) => ({
    slot: inner.declare(declared).slot,
    convert: conversionTo(declared.type),
  }))
  const run = compileRoutine(body, inner)
  const evaluate: Evaluate = (frame) => {
    spendOnItems(frame.slots.length)
    const captured = frame.slots.slice()
    return new Lambda((...inputs) => {
      spendOnStep()
      if (inputs.length !== bound.length) throw wrongCount(inputs.length)
      const slots = captured.slice()
      for (const [place, { slot, convert }] of bound.entries()) slots[slot] = convert(inputs[place])
      return run(new Frame(slots))
    })
  }
  return { type: 'def', offset, evaluate }
}

/** Which overload a reference means depends on how many inputs it is called with. */
export function compileReference({ owner, name, offset }: OfKind<Expression, 'reference'>, scope: Scope): Compiled {
  const isVariable = owner !== 'this' && !isTypeName(owner)
  const target = isVariable ? compileExpression({ kind: 'variable', name: owner, offset }, scope).evaluate : () => null
  const resolve = (count: number): Invoke | undefined => {
    if (isVariable) return methodDispatcher(name, count)
    if (owner === 'this') {
      const own = scope.routine.functions.get(`${name}/${count}`)
      return own && functionInvoker(own)
    }
    const method = findStatic(owner, name, count)
    if (method) return invoker(method, true)
    if (!findMethod(owner, name, count - 1)) return undefined
    const invoke = methodDispatcher(name, count - 1)
    return (_receiver, [first, ...rest]) => invoke(first, rest)
  }
  const byCount = [0, 1, 2].map(resolve)
  position.offset = offset
  if (!byCount.some(Boolean)) throw unknownMember('function reference', owner, name)
  const evaluate: Evaluate = (frame) => {
    const receiver = target(frame)
    return new Lambda((...inputs: Value[]) => {
      const invoke = byCount[inputs.length]
      if (!invoke) throw wrongCount(inputs.length)
      spendOnStep()
      return invoke(receiver, inputs)
    })
  }
  return { type: 'def', offset, evaluate }
}

function wrongCount(count: number): Error {
  return javaError('illegal_argument_exception', `Incorrect number of parameters: the function must take [${count}]`)
}
