import { lineageOf } from '../library/registry.js'
import { castError, position } from '../runtime/failure.js'
import { asBoolean, asNumber, doubleOf, INT, NUMBER_CASTS, RANKS, rankOf } from '../runtime/numbers.js'
import { Char, classNameOf, Int, textOf, type Value } from '../runtime/value.js'
import type { Compiled, Evaluate } from './scope.js'

export type Conversion = (value: Value) => Value

const BOXES: ReadonlyMap<string, string> = new Map([
  ['boolean', 'Boolean'],
  ['byte', 'Byte'],
  ['short', 'Short'],
  ['char', 'Character'],
  ['int', 'Integer'],
  ['long', 'Long'],
  ['float', 'Float'],
  ['double', 'Double'],
])
const UNBOXED: ReadonlyMap<string, string> = new Map([...BOXES].map(([primitive, box]) => [box, primitive]))

export function isPrimitive(type: string): boolean {
  return BOXES.has(type)
}

export function boxed(type: string): string {
  return BOXES.get(type) ?? type
}

export function unboxed(type: string): string {
  return UNBOXED.get(type) ?? type
}

/** What a variable holds before it is given a value. */
export function defaultValue(type: string): Value {
  return type === 'boolean' ? false : (NUMBER_CASTS.get(type)?.(0) ?? null)
}

export function isInstance(value: Value, type: string): boolean {
  const className = classNameOf(value)
  return value !== null && (type === className || type === 'def' || lineageOf(className).includes(boxed(type)))
}

/** Converts a value whose type is known only when the script runs. */
export function conversionTo(type: string, explicit = false): Conversion {
  if (type === 'def' || type === 'Object' || type === 'void') return (value) => value
  if (type === 'boolean') return asBoolean
  if (type === 'double') return (value) => doubleOf(asNumber(value))
  if (isPrimitive(type)) return numberConversion(type, explicit)
  if (UNBOXED.has(type)) {
    const convert = conversionTo(unboxed(type), explicit)
    return (value) => (value === null ? null : convert(value))
  }
  return (value) => {
    if (value === null || isInstance(value, type)) return value
    if (explicit && type === 'String' && value instanceof Char) return textOf(value)
    throw castError(classNameOf(value), type)
  }
}

function numberConversion(type: string, explicit: boolean): Conversion {
  const cast = NUMBER_CASTS.get(type) ?? doubleOf
  const rank = RANKS.get(type) ?? 0
  return (value) => {
    if (explicit && type === 'char' && typeof value === 'string' && value.length === 1)
      return new Char(value.charCodeAt(0))
    const number = asNumber(value, type)
    const result = cast(number)
    // A byte or a short is held as an int, so one of those is told by its fitting.
    const fits = rankOf(number) <= rank || (rankOf(number) === INT && doubleOf(result) === doubleOf(number))
    if (explicit || fits) return result
    throw castError(classNameOf(value), type)
  }
}

/** Refuses now a conversion that could never succeed. */
export function checkConvertible({ type: from, offset, constant }: Compiled, to: string, explicit = false): void {
  const narrowsConstant = constant instanceof Int && RANKS.has(to)
  if (canConvert(from, to, explicit || narrowsConstant)) {
    position.offset = offset
    if (narrowsConstant) conversionTo(to, explicit)(constant)
    return
  }
  position.offset = offset
  throw castError(from, to)
}

function canConvert(from: string, to: string, explicit: boolean): boolean {
  if (from === 'void' || to === 'void') return from === to
  if (from === to || from === 'def' || to === 'def') return true
  if (from === 'null') return !isPrimitive(to)
  const fromRank = RANKS.get(unboxed(from))
  const toRank = RANKS.get(unboxed(to))
  if (fromRank && toRank) return explicit || unboxed(from) === unboxed(to) || (fromRank < toRank && to !== 'char')
  if (lineageOf(boxed(from)).includes(boxed(to))) return true
  if ([from, to].every((type) => type !== 'Object' && lineageOf('Function').includes(type))) return true
  if (!explicit) return false
  return lineageOf(boxed(to)).includes(from) || [from, to].sort().join() === 'String,char'
}

/** The expression's value as another type. */
export function converted(compiled: Compiled, type: string, explicit = false): Evaluate {
  checkConvertible(compiled, type, explicit)
  const { evaluate, offset } = compiled
  if (compiled.type === type || type === 'def') return evaluate
  const convert = conversionTo(type, explicit)
  return (frame) => {
    const value = evaluate(frame)
    position.offset = offset
    return convert(value)
  }
}
