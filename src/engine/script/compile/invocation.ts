import { type EngineError, illegalArgument } from '../../errors.js'
import { findMethod, type Method } from '../library/registry.js'
import { spendOnText } from '../runtime/budget.js'
import { nullError } from '../runtime/failure.js'
import { Char, classNameOf, Float, Int, type Value } from '../runtime/value.js'
import { conversionTo } from './types.js'

/** The receiver is ignored by a static method. */
export type Invoke = (receiver: Value, inputs: readonly Value[]) => Value

export const NO_INPUTS: readonly Value[] = []

export function unknownMember(kind: string, className: string, name: string): EngineError {
  return illegalArgument(`${kind} [${className}, ${name}] not found, or not supported by Limber's Painless`)
}

/** Checks and unwraps the inputs as the method's signature says, and wraps its result. */
export function invoker({ name, returns, parameters, implementation }: Method, isStatic: boolean): Invoke {
  const run = implementation as (...inputs: unknown[]) => Value
  const wrap = wrapper(returns)
  const unwrappers = parameters.map((type) => unwrapper(type, name))
  if (parameters.length === 0) return (receiver) => wrap(run(receiver))
  // Most calls have one input, and spreading it would cost more than the method does.
  const [first] = unwrappers
  if (parameters.length === 1 && isStatic) return (_receiver, inputs) => wrap(run(first(inputs[0])))
  if (parameters.length === 1) return (receiver, inputs) => wrap(run(receiver, first(inputs[0])))
  return (receiver, inputs) => {
    const unwrapped = unwrappers.map((unwrap, place) => unwrap(inputs[place]))
    return wrap(isStatic ? run(...unwrapped) : run(receiver, ...unwrapped))
  }
}

function unwrapper(type: string, methodName: string): (value: Value) => unknown {
  const convert = conversionTo(type)
  if (type === 'def') return convert
  if (type === 'int' || type === 'float' || type === 'char') return (value) => (convert(value) as Int).value
  return (value) => {
    if (value === null) throw nullError(`call [${methodName}] with it`)
    return convert(value)
  }
}

function wrapper(type: string): (result: Value) => Value {
  switch (type) {
    case 'int':
    case 'short':
    case 'byte':
      return (result) => new Int((result as number) | 0)
    case 'long':
      return (result) => BigInt.asIntN(64, BigInt(result as number | bigint))
    case 'float':
      return (result) => new Float(Math.fround(result as number))
    case 'char':
      return (result) => new Char(result as number)
    case 'void':
      return () => null
    case 'String':
      return (result) => {
        spendOnText((result as string | null)?.length ?? 0)
        return result
      }
    default:
      return (result) => result
  }
}

/** Finds what to run by the class of the receiver. One place in a script nearly always sees one class, which is kept. */
export function dispatcher(name: string, resolve: (className: string) => Invoke): Invoke {
  let lastClass = ''
  let invoke: Invoke
  return (receiver, inputs) => {
    if (receiver === null) throw nullError(`access [${name}]`)
    const className = classNameOf(receiver)
    if (className !== lastClass) {
      invoke = resolve(className)
      lastClass = className
    }
    return invoke(receiver, inputs)
  }
}

export function methodDispatcher(name: string, count: number): Invoke {
  return dispatcher(name, (className) => {
    const method = findMethod(className, name, count)
    if (!method) throw unknownMember('dynamic method', className, `${name}/${count}`)
    return invoker(method, false)
  })
}
