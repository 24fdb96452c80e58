import { doubleText, floatText } from '../../json/java-number.js'
import { LONG_MAX, LONG_MIN } from '../../json/value.js'
import { isJavaDouble, parseDouble } from '../../mapping/types/number-text.js'
import { javaError } from '../runtime/failure.js'
import { doubleOf, floatOf, intOf, longOf, type NumberValue } from '../runtime/numbers.js'
import { compareDoubles, Float, Int, type Value } from '../runtime/value.js'
import type { Classes, JavaClass } from './java-class.js'

/** No long has more digits in any radix, leading zeros aside. */
const WHOLE = /^([+-]?)0*([0-9a-z]{1,64})$/i

function badNumber(text: string): Error {
  return javaError('number_format_exception', `For input string: "${text.slice(0, 100)}"`)
}

function parseWhole(bits: number, text: string, radix = 10): bigint {
  const [, sign, digits] = WHOLE.exec(text) ?? []
  const values = [...(digits ?? '')].map((digit) => Number.parseInt(digit, radix))
  if (values.length === 0 || radix < 2 || values.some(Number.isNaN)) throw badNumber(text)
  const size = values.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n)
  const value = sign === '-' ? -size : size
  if (BigInt.asIntN(bits, value) !== value) throw badNumber(text)
  return value
}

function parseDecimal(text: string): number {
  if (!isJavaDouble(text)) throw badNumber(text)
  return parseDouble(text)
}

function wholeClass(type: string, suffix: string, bits: number): JavaClass {
  type Whole = number | bigint
  const parse = (text: string, radix?: number): Whole => {
    const value = parseWhole(bits, text, radix)
    return type === 'long' ? value : Number(value)
  }
  const unsigned = (value: Whole, radix: number): string => BigInt.asUintN(bits, BigInt(value)).toString(radix)
  const order = (left: Whole, right: Whole): number => Number(left > right) - Number(left < right)
  const [least, most] = bits === 64 ? [LONG_MIN, LONG_MAX] : [new Int(-(2 ** (bits - 1))), new Int(2 ** (bits - 1) - 1)]
  return {
    parents: ['Number', 'Comparable'],
    statics: {
      [`${type} parse${suffix}(String)`]: parse,
      [`${type} parse${suffix}(String, int)`]: parse,
      [`${type} valueOf(${type})`]: (value: Whole) => value,
      [`${type} max(${type}, ${type})`]: (left: Whole, right: Whole) => (left > right ? left : right),
      [`${type} min(${type}, ${type})`]: (left: Whole, right: Whole) => (left < right ? left : right),
      [`${type} sum(${type}, ${type})`]: (left: Whole, right: Whole) =>
        type === 'long' ? BigInt(left) + BigInt(right) : Number(left) + Number(right),
      [`int compare(${type}, ${type})`]: order,
      [`int signum(${type})`]: (value: Whole) => order(value, 0),
      [`int bitCount(${type})`]: (value: Whole) => unsigned(value, 2).replaceAll('0', '').length,
      [`String toString(${type})`]: String,
      [`String toString(${type}, int)`]: (value: Whole, radix: number) =>
        value.toString(radix < 2 || radix > 36 ? 10 : radix),
      [`String toHexString(${type})`]: (value: Whole) => unsigned(value, 16),
      [`String toBinaryString(${type})`]: (value: Whole) => unsigned(value, 2),
    },
    constants: { [`${type} MIN_VALUE`]: least, [`${type} MAX_VALUE`]: most },
  }
}

function fractionClass(type: 'float' | 'double', suffix: string, least: number, most: number): JavaClass {
  const wrap = (value: number): Value => (type === 'float' ? new Float(value) : value)
  const isInfinite = (value: number): boolean => Math.abs(value) === Infinity
  return {
    parents: ['Number', 'Comparable'],
    methods: {
      'boolean isNaN()': (value: NumberValue) => Number.isNaN(doubleOf(value)),
      'boolean isInfinite()': (value: NumberValue) => isInfinite(doubleOf(value)),
    },
    statics: {
      [`${type} parse${suffix}(String)`]: parseDecimal,
      [`${type} valueOf(${type})`]: (value: number) => value,
      [`${type} max(${type}, ${type})`]: Math.max,
      [`${type} min(${type}, ${type})`]: Math.min,
      [`${type} sum(${type}, ${type})`]: (left: number, right: number) => left + right,
      [`int compare(${type}, ${type})`]: compareDoubles,
      [`boolean isNaN(${type})`]: Number.isNaN,
      [`boolean isFinite(${type})`]: Number.isFinite,
      [`boolean isInfinite(${type})`]: isInfinite,
      [`String toString(${type})`]: type === 'float' ? floatText : doubleText,
    },
    constants: {
      [`${type} MIN_VALUE`]: wrap(least),
      [`${type} MAX_VALUE`]: wrap(most),
      [`${type} NaN`]: wrap(Number.NaN),
      [`${type} POSITIVE_INFINITY`]: wrap(Infinity),
      [`${type} NEGATIVE_INFINITY`]: wrap(-Infinity),
    },
  }
}

/** Rounds a half to the even neighbour. */
function rint(value: number): number {
  const rounded = Math.round(value)
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded
}

const SHARED_WITH_JAVASCRIPT = [
  ...(['abs', 'ceil', 'floor', 'sqrt', 'cbrt', 'exp', 'expm1', 'log', 'log10', 'log1p'] as const),
  ...(['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh'] as const),
]

// Painless has each of these for doubles alone, so `Math.max(1, 2)` is 2.0.
const MATH: JavaClass = {
  statics: {
    ...Object.fromEntries(SHARED_WITH_JAVASCRIPT.map((name) => [`double ${name}(double)`, Math[name]])),
    'double max(double, double)': Math.max,
    'double min(double, double)': Math.min,
    'double pow(double, double)': Math.pow,
    'double atan2(double, double)': Math.atan2,
    'double hypot(double, double)': Math.hypot,
    'double signum(double)': Math.sign,
    'double rint(double)': rint,
    'long round(double)': (value: number) => longOf(Math.round(value)),
    'double toDegrees(double)': (radians: number) => radians * (180 / Math.PI),
    'double toRadians(double)': (degrees: number) => degrees * (Math.PI / 180),
    'double random()': Math.random,
  },
  constants: { 'double PI': Math.PI, 'double E': Math.E },
}

export const NUMBER_CLASSES: Classes = {
  Number: {
    methods: {
      'byte byteValue()': (value: NumberValue) => (intOf(value) << 24) >> 24,
      'short shortValue()': (value: NumberValue) => (intOf(value) << 16) >> 16,
      'int intValue()': intOf,
      'long longValue()': longOf,
      'float floatValue()': floatOf,
      'double doubleValue()': doubleOf,
    },
  },
  Byte: wholeClass('int', 'Byte', 8),
  Short: wholeClass('int', 'Short', 16),
  Integer: wholeClass('int', 'Int', 32),
  Long: wholeClass('long', 'Long', 64),
  Float: fractionClass('float', 'Float', 2 ** -149, (2 - 2 ** -23) * 2 ** 127),
  Double: fractionClass('double', 'Double', Number.MIN_VALUE, Number.MAX_VALUE),
  Math: MATH,
  StrictMath: MATH,
}
