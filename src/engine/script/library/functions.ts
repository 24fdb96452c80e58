import { spend } from '../runtime/budget.js'
import { castError } from '../runtime/failure.js'
import { asBoolean, asInt } from '../runtime/numbers.js'
import { classNameOf, compareValues, Int, Lambda, type Value } from '../runtime/value.js'
import type { Classes, JavaClass } from './java-class.js'

export type Order = (left: Value, right: Value) => number

/** No comparator means the natural order. */
export function orderOf(comparator: Value = null): Order {
  if (comparator instanceof Lambda) return (left, right) => asInt(comparator.call(left, right))
  if (comparator !== null) throw castError(classNameOf(comparator), 'Comparator')
  return (left, right) => {
    spend(1)
    return compareValues(left, right)
  }
}

function comparatorOf(order: Order): Lambda {
  return new Lambda((left, right) => new Int(order(left, right)))
}

export function testOf(predicate: Lambda): (value: Value) => boolean {
  return (value) => asBoolean(predicate.call(value))
}

export function reversed(comparator: Value = null): Lambda {
  const order = orderOf(comparator)
  return comparatorOf((left, right) => order(right, left))
}

export function comparing(keyOf: Lambda, comparator: Value = null): Lambda {
  const order = orderOf(comparator)
  return comparatorOf((left, right) => order(keyOf.call(left), keyOf.call(right)))
}

function chained(first: Lambda, second: Lambda): Lambda {
  const [firstOrder, secondOrder] = [orderOf(first), orderOf(second)]
  return comparatorOf((left, right) => firstOrder(left, right) || secondOrder(left, right))
}

function call(lambda: Lambda, ...inputs: Value[]): Value {
  return lambda.call(...inputs)
}

/** A lambda is not told which of these it stands for, so it passes for any of them. */
const INTERFACES = ['Comparator', 'Predicate', 'Consumer', 'Supplier', 'BiFunction']

const COMPARATOR: JavaClass = {
  methods: {
    'int compare(def, def)': (comparator: Lambda, left: Value, right: Value) => orderOf(comparator)(left, right),
    'Comparator reversed()': reversed,
    'Comparator thenComparing(Function)': chained,
    'Comparator thenComparing(Function, Function)': (first: Lambda, keyOf: Lambda, second: Lambda) =>
      chained(first, comparing(keyOf, second)),
  },
  statics: {
    'Comparator naturalOrder()': () => comparatorOf(orderOf()),
    'Comparator reverseOrder()': () => reversed(),
    'Comparator comparing(Function)': comparing,
    'Comparator comparing(Function, Function)': comparing,
    'Comparator comparingInt(Function)': comparing,
    'Comparator comparingLong(Function)': comparing,
    'Comparator comparingDouble(Function)': comparing,
  },
}

export const FUNCTION_CLASSES: Classes = {
  Function: {
    parents: INTERFACES,
    methods: { 'def apply(def)': call },
    statics: { 'Function identity()': () => new Lambda((value) => value) },
  },
  Comparator: COMPARATOR,
  Predicate: { methods: { 'def test(def)': call } },
  Consumer: { methods: { 'void accept(def)': call } },
  Supplier: { methods: { 'def get()': call } },
  BiFunction: { methods: { 'def apply(def, def)': call } },
}
